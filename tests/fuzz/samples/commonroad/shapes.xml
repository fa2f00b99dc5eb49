<?xml version="1.0" encoding="UTF-8"?>
<commonRoad commonRoadVersion="2020a" benchmarkID="ZAM_Sample-1_1_T-1" timeStepSize="0.1">
<lanelet id="1">
<leftBound><point><x>0</x><y>2</y></point><point><x>40</x><y>2</y></point></leftBound>
<rightBound><point><x>0</x><y>-2</y></point><point><x>40</x><y>-2</y></point></rightBound>
<successor ref="2"/><adjacentLeft ref="3" drivingDir="same"/><trafficSignRef ref="9"/>
</lanelet>
<lanelet id="2">
<leftBound><point><x>40</x><y>2</y></point><point><x>70</x><y>5</y></point></leftBound>
<rightBound><point><x>40</x><y>-2</y></point><point><x>70</x><y>1</y></point></rightBound>
</lanelet>
<lanelet id="3">
<leftBound><point><x>0</x><y>6</y></point><point><x>40</x><y>6</y></point></leftBound>
<rightBound><point><x>0</x><y>2</y></point><point><x>40</x><y>2</y></point></rightBound>
<adjacentRight ref="1" drivingDir="same"/><laneletType>urban</laneletType>
</lanelet>
<trafficSign id="9"><trafficSignElement><trafficSignID>274</trafficSignID><additionalValue>14</additionalValue></trafficSignElement></trafficSign>
<staticObstacle id="4"><type>parkedVehicle</type>
<shape><circle><radius>1</radius></circle><polygon><point><x>0</x><y>0</y></point><point><x>3</x><y>0</y></point><point><x>1</x><y>1</y></point></polygon></shape>
<initialState><position><point><x>25</x><y>-1</y></point></position><orientation><exact>0</exact></orientation><time><exact>0</exact></time></initialState>
</staticObstacle>
<dynamicObstacle id="5"><type>bicycle</type>
<shape><rectangle><length>2</length><width>0.6</width></rectangle></shape>
<initialState><position><point><x>15</x><y>4</y></point></position><orientation><exact>0</exact></orientation><time><exact>0</exact></time><velocity><exact>3</exact></velocity></initialState>
<trajectory><state><position><point><x>18</x><y>4</y></point></position><orientation><intervalStart>0</intervalStart><intervalEnd>0.2</intervalEnd></orientation><time><exact>10</exact></time></state></trajectory>
</dynamicObstacle>
<phantomObstacle id="6"><occupancySet><occupancy><shape><rectangle><length>2</length><width>1</width><center><x>60</x><y>3</y></center></rectangle></shape><time><exact>5</exact></time></occupancy></occupancySet></phantomObstacle>
<planningProblem id="7">
<initialState><position><point><x>5</x><y>0</y></point></position><orientation><exact>0</exact></orientation><time><exact>0</exact></time><velocity><exact>5</exact></velocity><yawRate><exact>0</exact></yawRate></initialState>
<goalState><position><lanelet ref="2"/></position><time><intervalStart>50</intervalStart><intervalEnd>90</intervalEnd></time></goalState>
</planningProblem>
</commonRoad>
