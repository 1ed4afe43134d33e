package calibrate

// Version is the version of the file of a calibration that needs no correction of the lens or the sensor.
const Version = 1

// correctedVersion is that of a calibration that does, and the newest that is understood.
// A reader of version 1 would apply its matrix without the corrections.
const correctedVersion = 2

// neededVersion is the oldest version of the file whose readers understand the calibration rightly.
func (c *Calibration) neededVersion() int {
	if !c.Lens.IsPlain() || c.Camera.Corrections() != nil || c.Light.Plate != nil {
		return correctedVersion
	}
	return Version
}
