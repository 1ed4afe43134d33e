package simserial

import (
	"context"
	"fmt"
	"strings"

	"github.com/tristim/tristim/colorimetry"
)

const (
	jetiACK = "\x06"
	jetiBEL = "\x07"
	jetiNAK = "\x15"
	jetiETX = "\x03"
)

// JETI's error codes.
const (
	jetiUnknownCommand = 4
	jetiBadArgument    = 10
	jetiOverexposed    = 120
	jetiBeyondRange    = 141
)

// The calibrated range, in nm. No light comes from beyond 380 to 780 nm.
const (
	jetiFirst = 350
	jetiLast  = 830
)

// jeti is a JETI specbos 1211 or spectraval 1501. A failed measurement is reported as overexposed.
// Its aiming laser is on at the start, and adds a line at 650 nm to what it measures.
type jeti struct {
	optics
	spectraval        bool
	first, last, pace int
	// settings holds the argument that each setting was last given.
	settings  map[string]string
	lastError int
}

func newJETI(o optics, spectraval bool) *jeti {
	j := &jeti{optics: o, spectraval: spectraval, first: jetiFirst, last: jetiLast, pace: 5, settings: map[string]string{}}
	names := "conf:default para:calibn para:expo conf:maxtin conf:func conf:form conf:aver conf:cycmod conf:cyctim"
	if spectraval {
		names = "para:calibn para:tint para:maxtint para:maxaver para:form para:aver para:syncmod para:syncfreq"
	}
	for name := range strings.FieldsSeq(names) {
		j.settings[name] = "0"
	}
	j.settings["contr:laser"] = "1"
	return j
}

func (j *jeti) step(ctx context.Context, w *wire) {
	// What comes before the star is a probe for another make.
	if _, ok := w.readUntil("*"); !ok {
		return
	}
	text, ok := w.readUntil("\r")
	if !ok {
		return
	}
	command, argument, _ := strings.Cut(strings.ToLower(text), " ")
	switch {
	case command == j.either("init", "meas:refer"):
		w.write(jetiACK)
		w.write(j.expose(ctx))
	case command == j.either("conf:wran", "para:wran"):
		w.write(j.setRange(argument))
	case j.settings[command] != "":
		if argument != "" {
			j.settings[command] = argument
		}
		w.write(jetiACK)
	case strings.HasSuffix(command, "?"):
		w.write(j.query(command))
	case !j.measured():
		w.write(j.refuse(jetiUnknownCommand))
	case j.spectraval:
		w.write(j.calculate(command))
	default:
		w.write(j.fetch(command, argument))
	}
}

func (j *jeti) either(specbos, spectraval string) string {
	if j.spectraval {
		return spectraval
	}
	return specbos
}

func (j *jeti) refuse(code int) string {
	j.lastError = code
	return jetiNAK
}

func (j *jeti) expose(ctx context.Context) string {
	if !j.measure(ctx) {
		return j.refuse(jetiOverexposed)
	}
	if j.settings["contr:laser"] != "0" {
		j.spectrum.Values[650-380]++
	}
	return jetiBEL
}

func (j *jeti) setRange(argument string) string {
	var first, last, pace int
	if _, err := fmt.Sscan(argument, &first, &last, &pace); err != nil || first >= last || pace != 1 && pace != 5 {
		return j.refuse(jetiBadArgument)
	}
	if first < jetiFirst || last > jetiLast {
		return j.refuse(jetiBeyondRange)
	}
	j.first = first
	j.last = last
	j.pace = pace
	return jetiACK
}

func (j *jeti) query(command string) string {
	answer := func(label, value string) string { return j.either(label+":\t", "") + value + "\r" }
	switch {
	case command == "idn?":
		return j.either("JETI_SB1211", "JETI_SDCM3") + "\r"
	case command == "vers?":
		return "simulated firmware 1.0\r"
	case command == "stat:err?":
		return j.either("Error Code: ", "") + fmt.Sprint(j.lastError) + "\r"
	case command == "para:spnum?":
		return answer("spectrometer number", "1000001")
	case command == "contr:laser?":
		return answer("laser", j.settings["contr:laser"])
	case j.spectraval && (command == "conf:dispen?" || command == "conf:bten?"):
		return "0\r"
	case j.spectraval && command == "para:wran?":
		return fmt.Sprintf("%d %d %d\r", j.first, j.last, j.pace)
	case !j.spectraval && command == "contr:mhead?":
		return answer("mhead", "0")
	case !j.spectraval && command == "para:wavbeg?":
		return answer("Predefined start wave", fmt.Sprint(jetiFirst))
	case !j.spectraval && command == "para:wavend?":
		return answer("Predefined end wave", fmt.Sprint(jetiLast))
	}
	return j.refuse(jetiUnknownCommand)
}

// fetch gives a specbos's results.
func (j *jeti) fetch(command, format string) string {
	switch {
	case command == "fetch:xyz":
		xyz := colorimetry.CIE1931.Radiance(j.spectrum)
		return fmt.Sprintf("X:\t%.5e\rY:\t%.5e\rZ:\t%.5e\r", xyz[0], xyz[1], xyz[2])
	case command == "fetch:sprad" && format == "7":
		return "Spectral radiance\r\r" + j.table("%[1]d\t%.5[2]e\r") + "\r"
	case command == "fetch:sprad" && j.settings["conf:form"] == "4":
		return "Spectral radiance\r[W/(sr*m^2*nm)]\r" + j.table("%.5[2]e\r") + "\r"
	}
	return j.refuse(jetiUnknownCommand)
}

// calculate gives a spectraval's results.
func (j *jeti) calculate(command string) string {
	xyz := colorimetry.CIE1931.Radiance(j.spectrum)
	switch {
	case command == "calc:photometric":
		return decimal(xyz[1]) + "\r"
	case command == "calc:chromxy":
		xy := xyz.XY()
		return fmt.Sprintf("%.5f %.5f\r", xy[0], xy[1])
	case command == "calc:sprad" && j.settings["para:form"] == "2":
		return j.table("%[1]d %.5[2]e\r") + jetiETX
	}
	return j.refuse(jetiUnknownCommand)
}

// table formats each wavelength of the range with its radiance.
func (j *jeti) table(format string) string {
	var lines strings.Builder
	for nm := j.first; nm <= j.last; nm += j.pace {
		radiance := 0.0
		if nm >= 380 && nm <= 780 {
			radiance = j.spectrum.Values[nm-380]
		}
		fmt.Fprintf(&lines, format, nm, radiance)
	}
	return lines.String()
}
