<?xml version="1.0" encoding="ISO-8859-1"?>
<RegisterDescription>
  <Port Name="Chunk"><ChunkID>1</ChunkID></Port>
  <Group><Integer Name="Selector"><Value>2</Value></Integer></Group>
  <Integer Name="Lock"><Value>0</Value></Integer>
  <IntReg Name="Summed">
    <Address>0x10</Address><Address>8</Address><pAddress>Selector</pAddress>
    <IntSwissKnife Name="Nested"><pVariable Name="S">Selector</pVariable><Formula>S * 3</Formula></IntSwissKnife>
    <pIndex Offset="0x10">Selector</pIndex><pIndex>Selector</pIndex><pIndex pOffset="Selector">Selector</pIndex>
    <Length>0x2</Length><AccessMode>RW</AccessMode><Sign>Signed</Sign><Endianess>BigEndian</Endianess>
  </IntReg>
  <StructReg>
    <Address>0</Address><Length>4</Length><AccessMode>RW</AccessMode><Endianess>BigEndian</Endianess>
    <StructEntry Name="Top"><AccessMode>RO</AccessMode><Bit>0</Bit></StructEntry>
    <StructEntry Name="Nibble"><LSB>27</LSB><MSB>24</MSB><Sign>Signed</Sign></StructEntry>
  </StructReg>
  <MaskedIntReg Name="Low"><Address>0</Address><Length>4</Length><AccessMode>RW</AccessMode><LSB>1</LSB><MSB>3</MSB></MaskedIntReg>
  <Boolean Name="Switch"><pIsLocked>Lock</pIsLocked><pValue>Low</pValue><OnValue>5</OnValue><OffValue>2</OffValue></Boolean>
  <Enumeration Name="Choice">
    <EnumEntry Name="One"><Value>1</Value></EnumEntry>
    <EnumEntry Name="Two"><pIsAvailable>Lock</pIsAvailable><Value>2</Value></EnumEntry>
    <pValue>Low</pValue>
  </Enumeration>
  <Command Name="Go"><pValue>Low</pValue><pCommandValue>Selector</pCommandValue></Command>
  <FloatReg Name="Single"><Address>4</Address><Length>4</Length><AccessMode>RW</AccessMode></FloatReg>
  <Integer Name="Stepped"><pValue>Summed</pValue><Min>10</Min><Max>100</Max><Inc>5</Inc></Integer>
  <Converter Name="Rate">
    <Constant Name="K">1000</Constant><FormulaTo>K / FROM</FormulaTo><FormulaFrom>K / TO</FormulaFrom><pValue>Stepped</pValue>
  </Converter>
  <IntConverter Name="Doubled"><FormulaTo>FROM / 2</FormulaTo><FormulaFrom>TO * 2</FormulaFrom><pValue>Summed</pValue></IntConverter>
  <SwissKnife Name="Eighth"><pVariable Name="S">Stepped</pVariable><Expression Name="M">S.Max</Expression><Formula>M / 8</Formula></SwissKnife>
  <Integer Name="Indexed">
    <pIndex>Selector</pIndex><ValueIndexed Index="0">70</ValueIndexed><pValueIndexed Index="2">Summed</pValueIndexed><ValueDefault>90</ValueDefault>
  </Integer>
  <String Name="Label"><pValue>LabelRegister</pValue></String>
  <StringReg Name="LabelRegister"><Address>8</Address><Length>4</Length><AccessMode>RW</AccessMode></StringReg>
  <Register Name="Raw"><Address>8</Address><pLength>Selector</pLength><AccessMode>RW</AccessMode></Register>
  <IntReg Name="InChunk"><Address>0</Address><Length>4</Length><pPort>Chunk</pPort></IntReg>
  <IntReg Name="Far"><Address>0x1000</Address><Length>4</Length></IntReg>
  <Integer Name="Loop"><pValue>Loop</pValue></Integer>
  <Integer Name="LimitLoop"><pIsAvailable>Knot</pIsAvailable><Value>1</Value></Integer>
  <IntSwissKnife Name="Knot"><Expression Name="A">A + A</Expression><Formula>A</Formula></IntSwissKnife>
  <IntReg Name="AddressLoop"><pAddress>AddressLoop</pAddress><Length>4</Length></IntReg>
  <Integer Name="Dangling"><pValue>Nothing</pValue></Integer>
  <IntSwissKnife Name="Garbled"><Formula>1 +</Formula></IntSwissKnife>
  <MaskedIntReg Name="NoSuchBit"><Address>0</Address><Length>4</Length><Bit>32</Bit></MaskedIntReg>
</RegisterDescription>
