<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1">
<model id="m" substanceUnits="mole">
<listOfUnitDefinitions><unitDefinition id="mole"><listOfUnits>
<unit kind="mole" exponent="1" scale="-3" multiplier="1"/>
</listOfUnits></unitDefinition></listOfUnitDefinitions>
<listOfParameters><parameter id="k" value="1" units="mole" constant="true"/></listOfParameters>
</model>
</sbml>
