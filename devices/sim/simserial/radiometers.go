package simserial

import (
	"context"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/devices"
)

// optics hold an instrument's last measurement.
type optics struct {
	radiometer devices.Radiometer
	// spectrum is from 380 to 780 nm by 1 nm, or empty if the last measurement failed.
	spectrum colorimetry.Spectrum
}

func (o *optics) measure(ctx context.Context) bool {
	o.spectrum = colorimetry.Spectrum{}
	spectrum, err := o.radiometer.Measure(ctx)
	if err == nil {
		o.spectrum = colorimetry.Tabulate(colorimetry.Grid(380, 780, 1), spectrum.At)
	}
	return o.measured()
}

func (o *optics) measured() bool { return len(o.spectrum.Values) > 0 }

// radiance is the integral of the spectrum, in W/(sr m²).
func (o *optics) radiance() (sum float64) {
	for _, value := range o.spectrum.Values {
		sum += value
	}
	return sum
}

func join(values []float64, format func(float64) string) string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = format(value)
	}
	return strings.Join(texts, ",")
}

func decimal(value float64) string { return fmt.Sprintf("%.5e", value) }

func hexadecimal(value float64) string { return fmt.Sprintf("%08X", math.Float32bits(float32(value))) }

// cs1000 is a Konica Minolta CS-1000 with text read-out. Every error is "ER".
type cs1000 struct {
	optics
	remote bool
	blocks []string
}

func (c *cs1000) step(ctx context.Context, w *wire) {
	command, ok := w.readUntil("\n")
	if !ok {
		return
	}
	answer := "OK"
	switch {
	case command == "RMT,1", command == "RMT,0":
		c.remote = command == "RMT,1"
	case c.remote && command == "MES,0":
	case c.remote && command == "MES,1":
		w.write("OK,0.500\n")
		if !c.measure(ctx) {
			answer = "ER"
		}
	case c.remote && c.measured() && command == "BDR,0,0,0":
		c.blocks = nil
		for block := range slices.Chunk(c.spectrum.Values, 28) {
			c.blocks = append(c.blocks, join(block, decimal))
		}
	case c.remote && c.measured() && command == "BDR,1,0,0":
		c.blocks = []string{c.colorimetry()}
	case command == "&" && len(c.blocks) > 0:
		answer, c.blocks = c.blocks[0], c.blocks[1:]
	default:
		answer = "ER"
	}
	w.write(answer + "\n")
}

func (c *cs1000) colorimetry() string {
	xyz := colorimetry.CIE1931.Radiance(c.spectrum)
	x, y, z := xyz[0], xyz[1], xyz[2]
	sum, weighted := x+y+z, x+15*y+3*z
	temperature := ",*****,*****"
	if kelvin, duv, ok := xyz.CCT(); ok {
		temperature = fmt.Sprintf(",%.0f,%+.4f", kelvin, duv)
	}
	return join([]float64{c.radiance(), y, x, y, z, x / sum, y / sum, 4 * x / weighted, 9 * y / weighted}, decimal) + temperature
}

// cs2000 is a Konica Minolta CS-2000. A failed measurement is reported as too bright.
type cs2000 struct {
	optics
	remote bool
	// sync is the mode, and for internal sync the frequency, as they were set.
	sync string
}

var cs2000Sync = regexp.MustCompile(`^SCMS,(0|2|1,\d{4,5})$`)

func (c *cs2000) step(ctx context.Context, w *wire) {
	command, ok := w.readUntil("\n")
	if !ok {
		return
	}
	answer := "OK00"
	switch {
	case command == "RMTS,1", command == "RMTS,0":
		c.remote = command == "RMTS,1"
	case c.remote && command == "IDDR":
		answer += ",CS-2000,1,0000000"
	case c.remote && command == "MEAS,1":
		w.write("OK00,002\n")
		if !c.measure(ctx) {
			answer = "ER10"
		}
	case c.remote && cs2000Sync.MatchString(command):
		c.sync = strings.TrimPrefix(command, "SCMS,")
	case c.remote && command == "SCMR":
		answer += "," + c.sync
	case c.remote && c.measured() && command == "MEDR,0,0,1":
		answer += ",0," + c.sync[:1] + ",000500000,0,0,0,0,00"
	case c.remote && strings.HasPrefix(command, "MEDR,"):
		answer = c.block(command)
	default:
		answer = "ER00"
	}
	w.write(answer + "\n")
}

func (c *cs2000) block(command string) string {
	var format, block int
	_, err := fmt.Sscanf(command, "MEDR,1,%d,%d", &format, &block)
	if err != nil || format < 0 || format > 1 || block < 1 || block > 4 || !c.measured() {
		return "ER17"
	}
	values := c.spectrum.Values[100*(block-1):]
	if block < 4 {
		values = values[:100]
	}
	if format == 0 {
		return "OK00," + join(values, decimal)
	}
	return "OK00," + join(values, hexadecimal)
}

// pr655 is a Photo Research PR-655. A failed measurement is reported as too little light.
type pr655 struct {
	optics
	remote bool
	typed  string
	sync   string
	hertz  int
}

func (p *pr655) step(ctx context.Context, w *wire) {
	b, ok := w.readByte()
	if !ok {
		return
	}
	p.typed += string(rune(b))
	switch {
	case strings.HasSuffix(p.typed, "PHOTO"):
		if !p.remote {
			w.write("REMOTE MODE\r\n")
		}
		p.remote = true
	case p.typed == "Q":
		p.remote = false
	case b != '\r':
		return
	case p.remote && p.typed != "C\r":
		w.write(p.answer(ctx, strings.TrimSuffix(p.typed, "\r")) + "\r\n")
	}
	p.typed = ""
}

func (p *pr655) answer(ctx context.Context, command string) string {
	if number, ok := strings.CutPrefix(command, "SK"); ok {
		hertz, err := strconv.Atoi(number)
		if err != nil || hertz < 20 || hertz > 400 {
			return "-1001"
		}
		p.hertz = hertz
		return "0000"
	}
	switch command {
	case "SU0", "SU1":
		return "0000"
	case "SS0", "SS1", "SS3":
		p.sync = map[string]string{"SS0": "No Sync", "SS1": "Auto Sync", "SS3": "User Sync"}[command]
		return "0000"
	case "D602":
		return fmt.Sprintf("00000,MS-75,None,None,None,1 deg,Metric,Adaptive,0 msec,Normal,1 cycles,2 deg,No Smart Dark,%s,%d.00 Hertz",
			p.sync, p.hertz)
	case "D110":
		return "00000,00000000"
	case "D111":
		return "00000,PR-655"
	case "M5":
		if !p.measure(ctx) {
			return "-0008"
		}
		return p.report()
	}
	return "-1000"
}

func (p *pr655) report() string {
	const planckTimesC = 1.98644586e-16 // J nm
	var radiance, photons float64
	var lines strings.Builder
	for i, value := range p.spectrum.Values {
		photons += value * float64(380+i) / planckTimesC
		if i%4 == 0 {
			radiance += 4 * value
			fmt.Fprintf(&lines, "\r\n%d,%.3e", 380+i, value)
		}
	}
	peak := p.spectrum.Wavelengths[max(0, slices.Index(p.spectrum.Values, slices.Max(p.spectrum.Values)))]
	return fmt.Sprintf("00000,0,%.3e,%.3e,%.3e%s", peak, radiance, photons, lines.String())
}
