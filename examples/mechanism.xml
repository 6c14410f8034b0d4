<?xml version="1.0" encoding="UTF-8"?>
<mechanism>
  <species_defs>
    <species species_name="APINENE"><smiles>CC1=CCC2CC1C2(C)C</smiles></species>
    <species species_name="PINAL"><smiles>O=CCC1CC(C(C)=O)C1(C)C</smiles></species>
    <species species_name="PINONIC"><smiles>OC(=O)CC1CC(C(C)=O)C1(C)C</smiles></species>
    <species species_name="PINIC"><smiles>OC(=O)CC1CC(C(=O)O)C1(C)C</smiles></species>
    <species species_name="NORPINAL"><smiles>O=CC1CC(C(C)=O)C1(C)C</smiles></species>
    <species species_name="PINAL_PEROXY"><smiles>[O]OC(=O)CC1CC(C(C)=O)C1(C)C</smiles></species>
    <species species_name="PERPINONIC"><smiles>OOC(=O)CC1CC(C(C)=O)C1(C)C</smiles></species>
    <species species_name="PINANEDIOL"><smiles>OC1CC2CC(C1(C)O)C2(C)C</smiles></species>
    <species species_name="MBTCA"><smiles>CC(C)(C(=O)O)C(CC(=O)O)C(=O)O</smiles></species>
    <species species_name="ACETONE"><smiles>CC(C)=O</smiles></species>
  </species_defs>
</mechanism>
