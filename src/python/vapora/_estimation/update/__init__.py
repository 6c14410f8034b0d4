"""The update, which corrects an estimate by measurements. docs/measurements.md describes it."""
