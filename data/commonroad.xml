<?xml version="1.0" encoding="UTF-8"?>
<commonRoad commonRoadVersion="2020a" benchmarkID="ZAM_Sample-1_1_T-1" timeStepSize="0.1"
            date="2026-01-01" author="" affiliation="" source="synthetic">
  <location><geoNameId>-999</geoNameId><gpsLatitude>999</gpsLatitude><gpsLongitude>999</gpsLongitude></location>
  <scenarioTags><urban/></scenarioTags>
  <lanelet id="1">
    <leftBound><point><x>0</x><y>1.75</y></point><point><x>80</x><y>1.75</y></point></leftBound>
    <rightBound><point><x>0</x><y>-1.75</y></point><point><x>80</x><y>-1.75</y></point></rightBound>
    <successor ref="2"/><adjacentLeft ref="3" drivingDir="opposite"/>
    <laneletType>urban</laneletType><trafficSignRef ref="5"/>
  </lanelet>
  <lanelet id="2">
    <leftBound><point><x>80</x><y>1.75</y></point><point><x>200</x><y>1.75</y></point></leftBound>
    <rightBound><point><x>80</x><y>-1.75</y></point><point><x>200</x><y>-1.75</y></point></rightBound>
    <predecessor ref="1"/><adjacentLeft ref="3" drivingDir="opposite"/><laneletType>urban</laneletType>
  </lanelet>
  <lanelet id="3">
    <leftBound><point><x>200</x><y>1.75</y></point><point><x>0</x><y>1.75</y></point></leftBound>
    <rightBound><point><x>200</x><y>5.25</y></point><point><x>0</x><y>5.25</y></point></rightBound>
    <laneletType>country</laneletType>
  </lanelet>
  <trafficSign id="5">
    <trafficSignElement><trafficSignID>274</trafficSignID><additionalValue>13.9</additionalValue></trafficSignElement>
  </trafficSign>
  <staticObstacle id="7">
    <type>parkedVehicle</type>
    <shape><rectangle><length>4.5</length><width>1.8</width></rectangle></shape>
    <initialState>
      <position><point><x>50</x><y>-0.3</y></point></position>
      <orientation><exact>0</exact></orientation><time><exact>0</exact></time>
    </initialState>
  </staticObstacle>
  <dynamicObstacle id="8">
    <type>bicycle</type>
    <shape><rectangle><length>1.8</length><width>0.6</width></rectangle></shape>
    <initialState>
      <position><point><x>180</x><y>4.5</y></point></position>
      <orientation><exact>3.14159</exact></orientation><time><exact>0</exact></time>
      <velocity><exact>4</exact></velocity>
    </initialState>
    <trajectory>
      <state>
        <position><point><x>176</x><y>4.5</y></point></position>
        <orientation><exact>3.14159</exact></orientation><time><exact>10</exact></time>
      </state>
      <state>
        <position><point><x>172</x><y>4.5</y></point></position>
        <orientation><exact>3.14159</exact></orientation><time><exact>20</exact></time>
      </state>
    </trajectory>
  </dynamicObstacle>
  <planningProblem id="11">
    <initialState>
      <position><point><x>10</x><y>0</y></point></position>
      <orientation><exact>0</exact></orientation><time><exact>0</exact></time>
      <velocity><exact>10</exact></velocity><yawRate><exact>0</exact></yawRate><slipAngle><exact>0</exact></slipAngle>
    </initialState>
    <goalState>
      <position><rectangle><length>8</length><width>3</width><center><x>100</x><y>0</y></center></rectangle></position>
      <time><intervalStart>0</intervalStart><intervalEnd>150</intervalEnd></time>
    </goalState>
  </planningProblem>
</commonRoad>
