<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1">
<model id="m">
<listOfCompartments><compartment id="default" size="0.5" constant="true"/></listOfCompartments>
<listOfSpecies>
<species id="A" compartment="default" initialAmount="4" hasOnlySubstanceUnits="false"
         boundaryCondition="false" constant="false"/>
</listOfSpecies>
</model>
</sbml>
