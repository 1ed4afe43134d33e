package imagefile

import (
	"cmp"
	"fmt"

	"github.com/tristim/tristim/raster/fits"
)

func isoGain(speed float64) string {
	if speed == 0 {
		return ""
	}
	return fmt.Sprintf("ISO %g", speed)
}

// fitsGain keeps the setting beside the electrons in a count, because some drivers write the same EGAIN at every setting.
func fitsGain(header fits.Info) string {
	switch {
	case header.ElectronsPerCount == 0:
		return cmp.Or(isoGain(header.ISO), header.GainSetting)
	case header.GainSetting == "":
		return fmt.Sprintf("%.6g e/ADU", header.ElectronsPerCount)
	}
	return fmt.Sprintf("%.6g e/ADU (setting %s)", header.ElectronsPerCount, header.GainSetting)
}
