package pr655

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/line"
	"github.com/tristim/tristim/devices/internal/reading"
)

// integralTolerance is twenty times what rounding to four digits can add up to.
const integralTolerance = 0.01

// checkHeader takes the fields that come before a spectrum: quantity, peak, integrated radiance and photons.
func checkHeader(header []string, spectrum colorimetry.Spectrum) error {
	if len(header) < 3 {
		return line.Unexpected(strings.Join(header, ","))
	}
	code, err := strconv.Atoi(header[0])
	if err != nil {
		return line.Unexpected(header[0])
	}
	if quantity := quantityOf(code); quantity != "radiance" {
		return fmt.Errorf("%w: it measures %s (code %d), not radiance: fit a lens, and choose it as the accessory on the instrument",
			devices.ErrRefused, quantity, code)
	}
	stated, err := reading.Number(header[2])
	if err != nil {
		return err
	}
	step := spectrum.Wavelengths[1] - spectrum.Wavelengths[0]
	var integral, magnitude float64
	for _, value := range spectrum.Values {
		integral += value * step
		magnitude += math.Abs(value) * step
	}
	if math.Abs(integral-stated) > integralTolerance*magnitude {
		return fmt.Errorf("%w: the spectrum sums to %.4g W/(sr m²) but its header says %.4g, so the data are damaged",
			devices.ErrBadReply, integral, stated)
	}
	return nil
}

// quantityOf knows each quantity by its three codes, of which the last is the photometric one.
func quantityOf(code int) string {
	switch code {
	case 0, 11, 111:
		return "radiance"
	case 1, 12, 112:
		return "irradiance"
	case 2, 13, 113:
		return "intensity"
	case 3, 14, 114:
		return "flux"
	}
	return "an unknown quantity"
}
