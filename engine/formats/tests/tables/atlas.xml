<?xml version="1.0" encoding="ISO-8859-1"?>
<atlas version="1.0">
  <header>
    <name>Two lobes</name>
    <type>Probabilistic</type>
    <images><imagefile>/lobes/prob</imagefile><summaryimagefile>/lobes/maxprob</summaryimagefile></images>
  </header>
  <data>
    <label index="0" x="1" y="2" z="3">Head &amp; neck</label>
    <!-- <label index="1" x="0" y="0" z="0">Dropped</label> -->
    <label index="2" x="4" y="5" z="6">
      Lobe m&#233;dian
    </label>
  </data>
</atlas>
