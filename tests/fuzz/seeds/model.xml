<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1">
<model id="decay" name="Decay" substanceUnits="item" extentUnits="item" timeUnits="minute">
<listOfFunctionDefinitions>
<functionDefinition id="twofold"><math xmlns="http://www.w3.org/1998/Math/MathML"><lambda><bvar><ci>x</ci></bvar><apply><times/><cn>2</cn><ci>x</ci></apply></lambda></math></functionDefinition>
</listOfFunctionDefinitions>
<listOfUnitDefinitions>
<unitDefinition id="minute"><listOfUnits><unit kind="second" exponent="1" scale="0" multiplier="60"/></listOfUnits></unitDefinition>
</listOfUnitDefinitions>
<listOfCompartments>
<compartment id="c" name="Cell" size="2" spatialDimensions="3" units="litre" constant="true"/>
</listOfCompartments>
<listOfSpecies>
<species id="A" name="Alpha" metaid="a" sboTerm="SBO:0000247" compartment="c" initialAmount="20" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false">
<notes><p xmlns="http://www.w3.org/1999/xhtml">It <b>decays</b>.</p></notes>
<annotation><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:bqbiol="http://biomodels.net/biology-qualifiers/"><rdf:Description rdf:about="#a"><bqbiol:is><rdf:Bag><rdf:li rdf:resource="urn:miriam:chebi:17234"/></rdf:Bag></bqbiol:is></rdf:Description></rdf:RDF></annotation>
</species>
<species id="B" compartment="c" initialConcentration="1" hasOnlySubstanceUnits="false" boundaryCondition="true" constant="false"/>
</listOfSpecies>
<listOfParameters>
<parameter id="k" value="1" constant="true"/>
<parameter id="twice" constant="true"/>
<parameter id="total" constant="false"/>
</listOfParameters>
<listOfInitialAssignments>
<initialAssignment symbol="twice"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><ci>twofold</ci><ci>k</ci></apply></math></initialAssignment>
</listOfInitialAssignments>
<listOfRules>
<assignmentRule variable="total"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><plus/><ci>A</ci><ci>B</ci></apply></math></assignmentRule>
</listOfRules>
<listOfReactions>
<reaction id="r" name="Loss" reversible="false" fast="false">
<listOfReactants><speciesReference species="A" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="B" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>c</ci><ci>k</ci><ci>f</ci><ci>A</ci></apply></math>
<listOfLocalParameters><localParameter id="f" value="1"/></listOfLocalParameters></kineticLaw>
</reaction>
</listOfReactions>
<listOfEvents>
<event id="refill" useValuesFromTriggerTime="true">
<trigger initialValue="true" persistent="true"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><lt/><ci>A</ci><cn>1</cn></apply></math></trigger>
<delay><math xmlns="http://www.w3.org/1998/Math/MathML"><cn>1</cn></math></delay>
<listOfEventAssignments><eventAssignment variable="A"><math xmlns="http://www.w3.org/1998/Math/MathML"><ci>twice</ci></math></eventAssignment></listOfEventAssignments>
</event>
</listOfEvents>
</model>
</sbml>
