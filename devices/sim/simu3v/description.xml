<?xml version="1.0" encoding="utf-8"?>
<RegisterDescription xmlns="http://www.genicam.org/GenApi/Version_1_1" ModelName="SimulatedCamera" VendorName="tristim"
  ToolTip="A simulated monochrome camera" StandardNameSpace="None"
  SchemaMajorVersion="1" SchemaMinorVersion="1" SchemaSubMinorVersion="0" MajorVersion="1" MinorVersion="0" SubMinorVersion="0"
  ProductGuid="6C1F0B52-7A34-4D19-9E60-2B8D53A7C401" VersionGuid="D94E27A8-05BC-4F73-8A11-C36E90F2B7D5">
  <Category Name="Root" NameSpace="Standard">
    <pFeature>DeviceVendorName</pFeature>
    <pFeature>DeviceModelName</pFeature>
    <pFeature>DeviceVersion</pFeature>
    <pFeature>DeviceSerialNumber</pFeature>
    <pFeature>SensorWidth</pFeature>
    <pFeature>Width</pFeature>
    <pFeature>OffsetX</pFeature>
    <pFeature>SensorHeight</pFeature>
    <pFeature>Height</pFeature>
    <pFeature>OffsetY</pFeature>
    <pFeature>PixelFormat</pFeature>
    <pFeature>PayloadSize</pFeature>
    <pFeature>TLParamsLocked</pFeature>
    <pFeature>AcquisitionMode</pFeature>
    <pFeature>AcquisitionStart</pFeature>
    <pFeature>AcquisitionStop</pFeature>
    <pFeature>AcquisitionFrameRateEnable</pFeature>
    <pFeature>AcquisitionFrameRate</pFeature>
    <pFeature>TriggerSelector</pFeature>
    <pFeature>TriggerMode</pFeature>
    <pFeature>TriggerSource</pFeature>
    <pFeature>TriggerSoftware</pFeature>
    <pFeature>ExposureMode</pFeature>
    <pFeature>ExposureAuto</pFeature>
    <pFeature>ExposureTime</pFeature>
    <pFeature>GainAuto</pFeature>
    <pFeature>Gain</pFeature>
    <pFeature>BlackLevel</pFeature>
    <pFeature>GammaEnable</pFeature>
    <pFeature>Gamma</pFeature>
    <pFeature>LUTEnable</pFeature>
    <pFeature>TestPattern</pFeature>
  </Category>
  <Port Name="Device" NameSpace="Standard"/>

  <StringReg Name="DeviceVendorName" NameSpace="Standard">
    <Address>0x4</Address><Length>64</Length><AccessMode>RO</AccessMode><pPort>Device</pPort>
  </StringReg>
  <StringReg Name="DeviceModelName" NameSpace="Standard">
    <Address>0x44</Address><Length>64</Length><AccessMode>RO</AccessMode><pPort>Device</pPort>
  </StringReg>
  <StringReg Name="DeviceVersion" NameSpace="Standard">
    <Address>0xC4</Address><Length>64</Length><AccessMode>RO</AccessMode><pPort>Device</pPort>
  </StringReg>
  <StringReg Name="DeviceSerialNumber" NameSpace="Standard">
    <Address>0x144</Address><Length>64</Length><AccessMode>RO</AccessMode><pPort>Device</pPort>
  </StringReg>

  <Integer Name="SensorWidth" NameSpace="Standard">
    <pValue>SensorWidthReg</pValue>
  </Integer>
  <IntReg Name="SensorWidthReg">
    <Address>0x2000</Address><Length>4</Length><AccessMode>RO</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Sign>Unsigned</Sign><Endianess>LittleEndian</Endianess>
  </IntReg>

  <Integer Name="Width" NameSpace="Standard">
    <pIsLocked>TLParamsLocked</pIsLocked><pValue>WidthReg</pValue><Min>1</Min><pMax>WidthLimit</pMax><Inc>1</Inc>
  </Integer>
  <IntReg Name="WidthReg">
    <Address>0x2010</Address><Length>4</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Sign>Unsigned</Sign><Endianess>LittleEndian</Endianess>
  </IntReg>
  <IntSwissKnife Name="WidthLimit">
    <pVariable Name="ALL">SensorWidthReg</pVariable><pVariable Name="USED">OffsetXReg</pVariable><Formula>ALL - USED</Formula>
  </IntSwissKnife>

  <Integer Name="OffsetX" NameSpace="Standard">
    <pIsLocked>TLParamsLocked</pIsLocked><pValue>OffsetXReg</pValue><Min>0</Min><pMax>OffsetXLimit</pMax><Inc>1</Inc>
  </Integer>
  <IntReg Name="OffsetXReg">
    <Address>0x2020</Address><Length>4</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Sign>Unsigned</Sign><Endianess>LittleEndian</Endianess>
  </IntReg>
  <IntSwissKnife Name="OffsetXLimit">
    <pVariable Name="ALL">SensorWidthReg</pVariable><pVariable Name="USED">WidthReg</pVariable><Formula>ALL - USED</Formula>
  </IntSwissKnife>

  <Integer Name="SensorHeight" NameSpace="Standard">
    <pValue>SensorHeightReg</pValue>
  </Integer>
  <IntReg Name="SensorHeightReg">
    <Address>0x2008</Address><Length>4</Length><AccessMode>RO</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Sign>Unsigned</Sign><Endianess>LittleEndian</Endianess>
  </IntReg>

  <Integer Name="Height" NameSpace="Standard">
    <pIsLocked>TLParamsLocked</pIsLocked><pValue>HeightReg</pValue><Min>1</Min><pMax>HeightLimit</pMax><Inc>1</Inc>
  </Integer>
  <IntReg Name="HeightReg">
    <Address>0x2018</Address><Length>4</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Sign>Unsigned</Sign><Endianess>LittleEndian</Endianess>
  </IntReg>
  <IntSwissKnife Name="HeightLimit">
    <pVariable Name="ALL">SensorHeightReg</pVariable><pVariable Name="USED">OffsetYReg</pVariable><Formula>ALL - USED</Formula>
  </IntSwissKnife>

  <Integer Name="OffsetY" NameSpace="Standard">
    <pIsLocked>TLParamsLocked</pIsLocked><pValue>OffsetYReg</pValue><Min>0</Min><pMax>OffsetYLimit</pMax><Inc>1</Inc>
  </Integer>
  <IntReg Name="OffsetYReg">
    <Address>0x2028</Address><Length>4</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Sign>Unsigned</Sign><Endianess>LittleEndian</Endianess>
  </IntReg>
  <IntSwissKnife Name="OffsetYLimit">
    <pVariable Name="ALL">SensorHeightReg</pVariable><pVariable Name="USED">HeightReg</pVariable><Formula>ALL - USED</Formula>
  </IntSwissKnife>

  <Enumeration Name="PixelFormat" NameSpace="Standard">
    <pIsLocked>TLParamsLocked</pIsLocked>
    <EnumEntry Name="Mono8"><Value>0x01080001</Value></EnumEntry>
    <EnumEntry Name="Mono10"><Value>0x01100003</Value></EnumEntry>
    <EnumEntry Name="Mono10Packed"><Value>0x010C0004</Value></EnumEntry>
    <EnumEntry Name="Mono10p"><Value>0x010A0046</Value></EnumEntry>
    <EnumEntry Name="Mono12"><Value>0x01100005</Value></EnumEntry>
    <EnumEntry Name="Mono12Packed"><Value>0x010C0006</Value></EnumEntry>
    <EnumEntry Name="Mono12p"><Value>0x010C0047</Value></EnumEntry>
    <EnumEntry Name="Mono14"><Value>0x01100025</Value></EnumEntry>
    <EnumEntry Name="Mono16"><Value>0x01100007</Value></EnumEntry>
    <pValue>PixelFormatReg</pValue>
  </Enumeration>
  <IntReg Name="PixelFormatReg">
    <Address>0x2030</Address><Length>4</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Sign>Unsigned</Sign><Endianess>LittleEndian</Endianess>
  </IntReg>

  <Integer Name="PayloadSize" NameSpace="Standard">
    <pValue>PayloadSizeReg</pValue>
  </Integer>
  <IntReg Name="PayloadSizeReg">
    <Address>0x2038</Address><Length>4</Length><AccessMode>RO</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Sign>Unsigned</Sign><Endianess>LittleEndian</Endianess>
  </IntReg>

  <Integer Name="TLParamsLocked" NameSpace="Standard">
    <pValue>TLParamsLockedReg</pValue><Min>0</Min><Max>1</Max>
  </Integer>
  <IntReg Name="TLParamsLockedReg">
    <Address>0x2040</Address><Length>4</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Sign>Unsigned</Sign><Endianess>LittleEndian</Endianess>
  </IntReg>

  <Enumeration Name="AcquisitionMode" NameSpace="Standard">
    <EnumEntry Name="SingleFrame"><Value>1</Value></EnumEntry>
    <EnumEntry Name="Continuous"><Value>2</Value></EnumEntry>
    <pValue>AcquisitionModeReg</pValue>
  </Enumeration>
  <IntReg Name="AcquisitionModeReg">
    <Address>0x2048</Address><Length>4</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Sign>Unsigned</Sign><Endianess>LittleEndian</Endianess>
  </IntReg>

  <Command Name="AcquisitionStart" NameSpace="Standard">
    <pValue>AcquisitionStartReg</pValue><CommandValue>1</CommandValue>
  </Command>
  <IntReg Name="AcquisitionStartReg">
    <Address>0x2050</Address><Length>4</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Sign>Unsigned</Sign><Endianess>LittleEndian</Endianess>
  </IntReg>

  <Command Name="AcquisitionStop" NameSpace="Standard">
    <pValue>AcquisitionStopReg</pValue><CommandValue>1</CommandValue>
  </Command>
  <IntReg Name="AcquisitionStopReg">
    <Address>0x2058</Address><Length>4</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Sign>Unsigned</Sign><Endianess>LittleEndian</Endianess>
  </IntReg>

  <Boolean Name="AcquisitionFrameRateEnable" NameSpace="Standard">
    <pValue>AcquisitionFrameRateEnableReg</pValue><OnValue>1</OnValue><OffValue>0</OffValue>
  </Boolean>
  <IntReg Name="AcquisitionFrameRateEnableReg">
    <Address>0x2060</Address><Length>4</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Sign>Unsigned</Sign><Endianess>LittleEndian</Endianess>
  </IntReg>

  <Float Name="AcquisitionFrameRate" NameSpace="Standard">
    <pValue>AcquisitionFrameRateReg</pValue><Min>0.1</Min><Max>1000</Max><Unit>Hz</Unit>
  </Float>
  <FloatReg Name="AcquisitionFrameRateReg">
    <Address>0x2068</Address><Length>8</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Endianess>LittleEndian</Endianess>
  </FloatReg>

  <Enumeration Name="TriggerSelector" NameSpace="Standard">
    <EnumEntry Name="FrameStart"><Value>0</Value></EnumEntry>
    <pValue>TriggerSelectorReg</pValue>
  </Enumeration>
  <IntReg Name="TriggerSelectorReg">
    <Address>0x2070</Address><Length>4</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Sign>Unsigned</Sign><Endianess>LittleEndian</Endianess>
  </IntReg>

  <Enumeration Name="TriggerMode" NameSpace="Standard">
    <EnumEntry Name="Off"><Value>0</Value></EnumEntry>
    <EnumEntry Name="On"><Value>1</Value></EnumEntry>
    <pValue>TriggerModeReg</pValue>
  </Enumeration>
  <IntReg Name="TriggerModeReg">
    <Address>0x2078</Address><Length>4</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Sign>Unsigned</Sign><Endianess>LittleEndian</Endianess>
  </IntReg>

  <Enumeration Name="TriggerSource" NameSpace="Standard">
    <EnumEntry Name="Line0"><Value>0</Value></EnumEntry>
    <EnumEntry Name="Software"><Value>7</Value></EnumEntry>
    <pValue>TriggerSourceReg</pValue>
  </Enumeration>
  <IntReg Name="TriggerSourceReg">
    <Address>0x2080</Address><Length>4</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Sign>Unsigned</Sign><Endianess>LittleEndian</Endianess>
  </IntReg>

  <Command Name="TriggerSoftware" NameSpace="Standard">
    <pValue>TriggerSoftwareReg</pValue><CommandValue>1</CommandValue>
  </Command>
  <IntReg Name="TriggerSoftwareReg">
    <Address>0x2088</Address><Length>4</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Sign>Unsigned</Sign><Endianess>LittleEndian</Endianess>
  </IntReg>

  <Enumeration Name="ExposureMode" NameSpace="Standard">
    <EnumEntry Name="Timed"><Value>1</Value></EnumEntry>
    <pValue>ExposureModeReg</pValue>
  </Enumeration>
  <IntReg Name="ExposureModeReg">
    <Address>0x2090</Address><Length>4</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Sign>Unsigned</Sign><Endianess>LittleEndian</Endianess>
  </IntReg>

  <Enumeration Name="ExposureAuto" NameSpace="Standard">
    <EnumEntry Name="Off"><Value>0</Value></EnumEntry>
    <EnumEntry Name="Continuous"><Value>2</Value></EnumEntry>
    <pValue>ExposureAutoReg</pValue>
  </Enumeration>
  <IntReg Name="ExposureAutoReg">
    <Address>0x2098</Address><Length>4</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Sign>Unsigned</Sign><Endianess>LittleEndian</Endianess>
  </IntReg>

  <Float Name="ExposureTime" NameSpace="Standard">
    <pValue>ExposureTimeReg</pValue><pMin>ExposureMinReg</pMin><pMax>ExposureMaxReg</pMax><Unit>us</Unit>
  </Float>
  <FloatReg Name="ExposureTimeReg">
    <Address>0x20A0</Address><Length>8</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Endianess>LittleEndian</Endianess>
  </FloatReg>
  <FloatReg Name="ExposureMinReg">
    <Address>0x20A8</Address><Length>8</Length><AccessMode>RO</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Endianess>LittleEndian</Endianess>
  </FloatReg>
  <FloatReg Name="ExposureMaxReg">
    <Address>0x20B0</Address><Length>8</Length><AccessMode>RO</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Endianess>LittleEndian</Endianess>
  </FloatReg>

  <Enumeration Name="GainAuto" NameSpace="Standard">
    <EnumEntry Name="Off"><Value>0</Value></EnumEntry>
    <EnumEntry Name="Continuous"><Value>2</Value></EnumEntry>
    <pValue>GainAutoReg</pValue>
  </Enumeration>
  <IntReg Name="GainAutoReg">
    <Address>0x20B8</Address><Length>4</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Sign>Unsigned</Sign><Endianess>LittleEndian</Endianess>
  </IntReg>

  <Float Name="Gain" NameSpace="Standard">
    <pValue>GainReg</pValue><Min>0</Min><Max>24</Max><Unit>dB</Unit>
  </Float>
  <FloatReg Name="GainReg">
    <Address>0x20C0</Address><Length>8</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Endianess>LittleEndian</Endianess>
  </FloatReg>

  <Float Name="BlackLevel" NameSpace="Standard">
    <pValue>BlackLevelReg</pValue><Min>0</Min><Max>1024</Max>
  </Float>
  <FloatReg Name="BlackLevelReg">
    <Address>0x20C8</Address><Length>8</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Endianess>LittleEndian</Endianess>
  </FloatReg>

  <Boolean Name="GammaEnable" NameSpace="Standard">
    <pValue>GammaEnableReg</pValue><OnValue>1</OnValue><OffValue>0</OffValue>
  </Boolean>
  <IntReg Name="GammaEnableReg">
    <Address>0x20D0</Address><Length>4</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Sign>Unsigned</Sign><Endianess>LittleEndian</Endianess>
  </IntReg>

  <Float Name="Gamma" NameSpace="Standard">
    <pValue>GammaReg</pValue><Min>0.25</Min><Max>4</Max>
  </Float>
  <FloatReg Name="GammaReg">
    <Address>0x20D8</Address><Length>8</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Endianess>LittleEndian</Endianess>
  </FloatReg>

  <Boolean Name="LUTEnable" NameSpace="Standard">
    <pValue>LUTEnableReg</pValue><OnValue>1</OnValue><OffValue>0</OffValue>
  </Boolean>
  <IntReg Name="LUTEnableReg">
    <Address>0x20E0</Address><Length>4</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Sign>Unsigned</Sign><Endianess>LittleEndian</Endianess>
  </IntReg>

  <Enumeration Name="TestPattern" NameSpace="Standard">
    <EnumEntry Name="Off"><Value>0</Value></EnumEntry>
    <EnumEntry Name="GreyHorizontalRamp"><Value>1</Value></EnumEntry>
    <pValue>TestPatternReg</pValue>
  </Enumeration>
  <IntReg Name="TestPatternReg">
    <Address>0x20E8</Address><Length>4</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
    <Cachable>NoCache</Cachable><Sign>Unsigned</Sign><Endianess>LittleEndian</Endianess>
  </IntReg>
</RegisterDescription>
