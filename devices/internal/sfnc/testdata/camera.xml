<RegisterDescription>
  <!-- A small camera with older feature names. -->
  <Integer Name="TLParamsLocked"><Value>0</Value></Integer>
  <Enumeration Name="PixelFormat">
    <pIsLocked>TLParamsLocked</pIsLocked>
    <EnumEntry Name="Mono8"><Value>0</Value></EnumEntry>
    <EnumEntry Name="Mono12"><Value>1</Value></EnumEntry>
    <EnumEntry Name="BayerRG8"><pIsAvailable>Colour</pIsAvailable><Value>2</Value></EnumEntry>
    <pValue>Format</pValue>
  </Enumeration>
  <Integer Name="Width"><Value>16</Value><Min>8</Min><Max>68</Max><Inc>8</Inc></Integer>
  <Integer Name="Height"><ImposedAccessMode>RO</ImposedAccessMode><Value>48</Value></Integer>
  <Enumeration Name="TriggerSelector">
    <EnumEntry Name="AcquisitionStart"><Value>0</Value></EnumEntry>
    <EnumEntry Name="LineStart"><Value>1</Value></EnumEntry>
    <Value>1</Value>
  </Enumeration>
  <Enumeration Name="TriggerMode">
    <EnumEntry Name="Off"><Value>0</Value></EnumEntry>
    <EnumEntry Name="On"><Value>1</Value></EnumEntry>
    <pValue>Mode</pValue>
  </Enumeration>
  <Enumeration Name="TriggerSource">
    <EnumEntry Name="Line0"><Value>0</Value></EnumEntry>
    <EnumEntry Name="Software"><Value>1</Value></EnumEntry>
    <Value>0</Value>
  </Enumeration>
  <Integer Name="AcquisitionFrameCount"><Value>5</Value></Integer>
  <Command Name="AcquisitionStart"><pValue>Action</pValue><CommandValue>1</CommandValue></Command>
  <Command Name="AcquisitionStop"><pValue>Action</pValue><CommandValue>2</CommandValue></Command>
  <Command Name="TriggerSoftware"><pValue>Action</pValue><CommandValue>3</CommandValue></Command>
  <Float Name="ExposureTimeBaseAbs"><Value>20</Value></Float>
  <Integer Name="ExposureTimeRaw"><pValue>Exposure</pValue><Min>2</Min><Max>50000</Max><Inc>2</Inc></Integer>
  <Float Name="GainAbs"><pValue>Amplifier</pValue><Min>0</Min><Max>24</Max></Float>
  <Boolean Name="GammaEnable"><pValue>Curve</pValue></Boolean>
  <IntReg Name="Format"><Address>0x10</Address><Length>4</Length><AccessMode>RW</AccessMode></IntReg>
  <IntReg Name="Colour"><Address>0x14</Address><Length>4</Length><AccessMode>RO</AccessMode></IntReg>
  <IntReg Name="Mode"><Address>0x18</Address><pIndex>TriggerSelector</pIndex><Length>4</Length><AccessMode>RW</AccessMode></IntReg>
  <IntReg Name="Action"><Address>0x20</Address><Length>4</Length><AccessMode>WO</AccessMode></IntReg>
  <IntReg Name="Exposure"><Address>0x24</Address><Length>4</Length><AccessMode>RW</AccessMode></IntReg>
  <IntReg Name="Amplifier"><Address>0x28</Address><Length>4</Length><AccessMode>RW</AccessMode></IntReg>
  <IntReg Name="Curve"><Address>0x2c</Address><Length>4</Length><AccessMode>RW</AccessMode></IntReg>
  <IntReg Name="BlackLevelRaw"><Address>0x30</Address><Length>4</Length><AccessMode>RW</AccessMode></IntReg>
</RegisterDescription>
