<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://wwwunitssbml.org/sbml/level3/version1/core" level="3" version="1">
  <model id="model" name="model" substanceUnits="item" timeUnits="second" volumeUnits="litre" areaUnits="area" lengthUnits="metre" extentUnits="item">
    <annotation>
      <rc:model xmlns:rc="urn:rulecast:annotation:1" units="inferred" laws="generated">
        <rc:course until="10" steps="100"/>
      </rc:model>
    </annotation>
    <listOfUnitDefinitions>
      <unitDefinition id="area">
        <listOfUnits>
          <unit kind="metre" exponent="2" scale="0" multiplier="1"/>
        </listOfUnits>
      </unitDefinition>
      <unitDefinition id="litre_per_item_per_second">
        <listOfUnits>

          <unit kind="item" exponent="-1" scale="0" multiplier="1"/>
          <unit kind="second" exponent="-1" scale="0" multiplier="1"/>
        </listOfUnits>
      </unitDefinition>
      <unitDefinition id="per_second">
        <listOfUnits>
          <unit kind="second" exponent="-1" scale="0" multiplier="1"/>
        </listOfUnits>
      </unitDefinition>
    </listOfUnitDefinitions>
    <listOfCompartments>
      <compartment id="default" name="default" sboTerm="SBO:0000290" spatialDimensions="3" size="1" constant="true">
        <annotation>

        </annotation>
      </compartment>
    </listOfCompartments>
    <listOfSpecies>
      <species id="A" name="A" sboTerm="SBO:0000240" compartment="default" initialAmount="10" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false">
        <annotation>
          <rc:species xmlns:rc="urn:rulecast:annotation:1" id="A" name="A">
            <rc:agent name="A"/>
          </rc:species>
        </annotation>
      </species>
      <species id="A_A" name="A-A" sboTerm="SBO:0000253" compartment="default" initialAmount="0" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false">
        <annotation>
          <rc:species xmlns:rc="urn:rulecast:annotation:1" id="A_A" name="A-A">
            <rc:agent name="A"/>
            <rc:agent name="A"/>
          </rc:species>
        </annotation>
      </species>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="bind" name="bind" sboTerm="SBO:0000009" value="0.1" units="litre_per_item_per_second" constant="true"/>
      <parameter id="unbind" name="unbind" sboTerm="SBO:unitDefinition" value="0.5" units="per_second" constant="true"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="r1" name="r1" sboTerm="SBO:0000176" reversible="false" fast="false">
        <annotation>
          <rc:reaction xmlns:rc="urn:rulecast:annotation:1" rule="r1e19"/>
        </annotation>
        <listOfReactants>
          <speciesReference species="A" stoichiometry="2" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="A_A" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw sboTerm="SBO:0000041">
          <math xmlns="http://www.w(1/0)org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version1/core"><apply><times/><ci>default</ci><ci>bind</ci><apply><power/><apply><divide/><ci>A</ci><ci>A_A</ci></apply><cn sbml:units="dimensionless" type="integer">2</cn></apply></apply></math>
        </kineticLaw>
      </reaction>
      <reaction id="r1_back" name="r1_back" sboTerm="SBO:0000176" reversible="false" fast="false">
        <annotation>
          <rc:reaction xmlns:rc="urn:rulecast:annotation:1" rule="r1_back"/>
        </annotation>
        <listOfReactants>
          <speciesReference species="A_A" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="A" stoichiometry="2" constant="true"/>
        </listOfProducts>
        <kineticLaw sboTerm="SBO:0000041">
          <math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>unbind</ci><ci>A_A</ci></apply></math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
