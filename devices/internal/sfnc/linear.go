package sfnc

// manualControl stops whatever changes settings by itself or locks those that follow. The frame
// rate comes before the trigger: setting it afterwards can make a camera run freely.
var manualControl = []setting{
	off("SequencerMode").needed(), off("SequencerConfigurationMode"), off("SequenceEnable").needed(),
	off("HDREnable").needed(), off("IMX174HardwareWDREnable").needed(),
	off("ChunkModeActive"),
	off("TriggerMode").underEach("TriggerSelector").needed(),
	is("AcquisitionMode", "Continuous").needed(),
	off("ExposureAuto").needed(),
	is("ExposureMode", "Timed").needed(),
	off("GainAuto").underEach("GainSelector").needed(),
	off("BlackLevelAuto").underEach("BlackLevelSelector"),
	off("AcquisitionFrameRateAuto"), off("AcquisitionFrameRateEnable"), off("AcquisitionFrameRateEnabled"),
	off("ImageCompressionMode").needed(),
}

// unprocessed leaves each pixel as the sensor gave it.
var unprocessed = []setting{
	off("TestPattern").underEach("TestPatternGeneratorSelector").needed(), off("TestImageSelector").needed(),
	off("GammaEnable"), off("GammaEnabled"), is("Gamma", "1").behind("GammaEnable", "GammaEnabled"),
	off("LUTEnable").underEach("LUTSelector"),
	off("ReverseX"), off("ReverseY"),

	// Hikrobot
	off("DigitalShiftEnable"), off("SharpnessEnable"),

	// Basler
	off("VignettingCorrectionMode"),
	off("DigitalShift").behind("DigitalShiftEnable"), off("BslContrast"), off("BslBrightness"),
	off("BslSharpnessEnhancement"), off("BslNoiseReduction"), off("NoiseReduction"),
	off("BslDefectPixelCorrectionMode"), off("BslStaticDefectPixelCorrectionMode"),
	is("BslSensorBitDepthMode", "Auto"),

	// FLIR
	off("SharpeningEnable"), off("SharpeningAuto").behind("SharpeningEnable"), off("SharpnessEnabled"),
	off("BlackLevelClampingEnable"), off("DefectCorrectStaticEnable"), off("IspEnable"), off("pgrDefectPixelCorrectionEnable"),

	// Allied Vision
	off("ContrastAuto"), off("ContrastEnable"), off("ConvolutionMode"),
	off("Sharpness").behind("ConvolutionMode", "SharpnessEnabled", "SharpnessEnable"),
	off("CorrectionMode").underEach("CorrectionSelector"),
}
