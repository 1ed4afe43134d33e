package specfile

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/tristim/tristim/spectral"
)

func isJCAMP(records []record) bool {
	label, _, found := strings.Cut(strings.TrimSpace(records[0].text), "=")
	return found && strings.HasPrefix(label, "##") && key(label) == "title" && len(records) > 1 &&
		strings.HasPrefix(strings.TrimSpace(records[1].text), "##")
}

// jcampBlock is the labelled values and the data of one spectrum in a JCAMP-DX file.
type jcampBlock struct {
	labels map[string]record // by key
	form   record            // the variable list, such as (X++(Y..Y))
	data   []record
}

// parseJCAMP reads uncompressed JCAMP-DX spectra. Several blocks must share their wavelengths.
func (r *reading) parseJCAMP(records []record) (*spectral.Set, error) {
	blocks, err := splitJCAMP(records)
	if err != nil {
		return nil, err
	}
	all := make([]series, len(blocks))
	for i, b := range blocks {
		title := b.labels["title"].text
		all[i] = series{number: i + 1, heading: title, context: parseUnit(b.labels["yunits"].text), role: result}
		all[i].Name, all[i].Line = title, b.form.line
		if len(blocks) > 1 { // Ocean's titles end in what the block is
			all[i].Name = strings.TrimSpace(title[strings.LastIndexByte(title, ':')+1:])
		}
	}
	markIngredients(all)
	chosen, err := r.choose(all, "block", records[0].line)
	if err != nil {
		return nil, err
	}
	var first pointList
	for i, s := range chosen {
		points, err := blocks[s.number-1].read()
		switch {
		case err != nil:
			return nil, err
		case i == 0:
			first = points
		case !slices.Equal(points.nm, first.nm):
			return nil, errorAt(s.Line, "a second spectrum starts here, on other wavelengths; %s", nameColumns)
		}
		chosen[i].Values = points.values
	}
	wavelengths, err := first.axis(chosen[0].Line)
	if err != nil {
		return nil, err
	}
	return r.assemble(chosen, wavelengths, chosen[0].Line)
}

// splitJCAMP returns the blocks that have data.
func splitJCAMP(records []record) (blocks []jcampBlock, err error) {
	var b jcampBlock
	inData := false
	for _, r := range records {
		r.text, _, _ = strings.Cut(strings.TrimSpace(r.text), "$$")
		label, value, _ := strings.Cut(r.text, "=")
		if !strings.HasPrefix(label, "##") {
			if inData && r.text != "" {
				b.data = append(b.data, r)
			}
			continue
		}
		label, r.text = key(strings.ReplaceAll(label, "$", "private")), strings.TrimSpace(value)
		inData = label == "xydata" || label == "xypoints"
		switch {
		case b.form.line > 0 && (inData || label == "title"):
			return nil, errorAt(r.line, "a second spectrum starts before ##END; export the file again")
		case label == "end" && b.form.line > 0:
			blocks = append(blocks, b)
			b = jcampBlock{}
		case inData:
			b.form = r
		}
		if label == "title" || b.labels == nil {
			b.labels = map[string]record{}
		}
		b.labels[label] = r
	}
	last := records[len(records)-1]
	if len(blocks) == 0 || b.form.line > 0 || key(last.text) != "end" && len(b.labels) > 1 {
		return nil, errorAt(last.line, "the file lacks ##XYDATA or ##END, so it may be cut short; export it again")
	}
	return blocks, nil
}

var (
	// pairWithDecimalCommas matches "400,00, 20,000", which "400,10 500,20" is not.
	pairWithDecimalCommas = regexp.MustCompile(`^\d+,\d+,\s+-?\d+,\d+`)
	decimalComma          = regexp.MustCompile(`(\d),(\d)`)
)

func (b jcampBlock) read() (points pointList, err error) {
	units := b.labels["xunits"]
	nmPerUnit := nanometresIn(units.text)
	if nmPerUnit == 0 && isWavelengthHeading(units.text) {
		nmPerUnit = wavelengthUnitInNotes([]record{units})
	}
	if nmPerUnit == 0 {
		return points, errorAt(cmp.Or(units.line, b.form.line), "XUNITS is %.60q; export the spectrum in nanometers", units.text)
	}
	numbers := map[string]float64{"xfactor": 1, "yfactor": 1}
	for _, label := range []string{"xfactor", "yfactor", "firstx", "lastx", "npoints"} {
		if r, found := b.labels[label]; found {
			if numbers[label], err = namedNumber(r.text, strings.ToUpper(label), r.line); err != nil {
				return points, err
			}
		}
	}
	if len(b.data) > 0 && (pairWithDecimalCommas.MatchString(b.data[0].text) || strings.Contains(b.labels["firstx"].text, ",")) {
		for i, r := range b.data {
			b.data[i].text = decimalComma.ReplaceAllString(r.text, "$1.$2")
		}
	}
	if points, err = b.points(numbers, nmPerUnit); err != nil {
		return points, err
	}
	if count, found := numbers["npoints"]; found && count != float64(len(points.nm)) {
		return points, errorAt(b.labels["npoints"].line, "NPOINTS is %g but %d values follow; export the file again", count, len(points.nm))
	}
	return points, nil
}

// points reads pairs or, under (X++(Y..Y)), a wavelength and then a run of values on each line.
func (b jcampBlock) points(numbers map[string]float64, nmPerUnit float64) (points pointList, err error) {
	inRuns := strings.Contains(b.form.text, "++")
	step := (numbers["lastx"] - numbers["firstx"]) / (numbers["npoints"] - 1)
	for _, r := range b.data {
		cells := strings.FieldsFunc(r.text, func(c rune) bool { return strings.ContainsRune(" \t,;", c) })
		values := make([]float64, len(cells))
		for i, cell := range cells {
			var ok bool
			if values[i], _, ok = parseNumber(cell); !ok || i > 0 && math.IsInf(values[i]*numbers["yfactor"], 0) {
				return points, errorAt(r.line, "%.60q is not a plain number; export the file without compression", cell)
			}
		}
		if len(values) < 2 || !inRuns && len(values)%2 == 1 {
			return points, errorAt(r.line, "a wavelength has no value; export the file again")
		}
		for i := 1; i < len(values); i++ {
			nm := values[i-1] * numbers["xfactor"]
			if inRuns {
				listed := nm
				nm = numbers["firstx"] + step*float64(len(points.nm))
				if i == 1 && !(math.Abs(listed-nm) < 0.9*math.Abs(step)) {
					return points, errorAt(r.line, "the line starts at %g nm, but FIRSTX, LASTX and NPOINTS put it at %g; export the file again", listed, nm)
				}
			} else if i%2 == 0 {
				continue
			}
			if err := points.add(inNanometres(nm, nmPerUnit), values[i]*numbers["yfactor"], r.line); err != nil {
				return points, err
			}
		}
	}
	return points, nil
}
