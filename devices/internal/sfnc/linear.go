package sfnc

// manualControl stops whatever changes settings by itself or locks those that follow. The frame
// rate comes before the trigger: setting it afterwards can make a camera run freely.
var manualControl = []setting{
	off("SequencerMode"), off("SequencerConfigurationMode"), off("SequenceEnable"),
	off("ChunkModeActive"),
	off("TriggerMode").underEach("TriggerSelector"),
	is("AcquisitionMode", "Continuous"),
	off("ExposureAuto"),
	is("ExposureMode", "Timed"),
	off("GainAuto").underEach("GainSelector"),
	off("BlackLevelAuto").underEach("BlackLevelSelector"),
	off("AcquisitionFrameRateAuto"), off("AcquisitionFrameRateEnable"), off("AcquisitionFrameRateEnabled"),
	off("ImageCompressionMode"),
}

// unprocessed leaves each pixel as the sensor gave it.
var unprocessed = []setting{
	off("TestPattern").underEach("TestPatternGeneratorSelector"), off("TestImageSelector"),
	off("GammaEnable"), off("GammaEnabled"), is("Gamma", "1").behind("GammaEnable", "GammaEnabled"),
	off("LUTEnable").underEach("LUTSelector"),
	off("ReverseX"), off("ReverseY"),

	// Basler
	off("DigitalShift"), off("BslContrast"), off("BslBrightness"),
	off("BslSharpnessEnhancement"), off("BslNoiseReduction"), off("NoiseReduction"),
	off("BslDefectPixelCorrectionMode"), off("BslStaticDefectPixelCorrectionMode"),
	is("BslSensorBitDepthMode", "Auto"),

	// FLIR
	off("SharpeningEnable"), off("SharpeningAuto").behind("SharpeningEnable"), off("SharpnessEnabled"),
	off("BlackLevelClampingEnable"), off("DefectCorrectStaticEnable"), off("IspEnable"),

	// Allied Vision
	off("ContrastAuto"), off("ContrastEnable"), off("ConvolutionMode"), off("Sharpness").behind("ConvolutionMode"),
	off("CorrectionMode").underEach("CorrectionSelector"),
}
