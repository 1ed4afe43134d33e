package specfile

import (
	"cmp"
	"strings"

	"github.com/tristim/tristim/spectral"
)

// cxfConditions is what all the objects of a set must share.
type cxfConditions struct {
	start, step          float64
	bands                int
	emissive             bool
	illuminant, observer string
}

// conditions resolves an object's references. An object that names no specification has the file's only one.
func (o cxfObject) conditions(specifications map[string]cxfSpecification) (c cxfConditions, err error) {
	find := func(id string) cxfSpecification {
		if id == "" && len(specifications) == 1 {
			for _, only := range specifications {
				return only
			}
		}
		return specifications[id]
	}
	if o.sample.XYZ != nil || o.sample.Lab != nil {
		c.illuminant, c.observer = find(o.colourSpec).illuminant, find(o.colourSpec).observer
	}
	if c.bands, c.emissive = len(o.sample.Values), o.emissive; c.bands == 0 {
		return c, nil
	}
	wider := find(o.spectrumSpec)
	if c.start, err = namedNumber(cmp.Or(o.grid.start, wider.start), "the spectrum's StartWL", o.sample.Line); err != nil {
		return c, err
	}
	c.step, err = namedNumber(cmp.Or(o.grid.step, wider.step), "the Increment in the spectrum's ColorSpecification", o.sample.Line)
	return c, err
}

func (c cxfConditions) wavelengths(line int) (*axis, error) {
	if c.bands == 0 {
		return nil, nil
	}
	nm := make([]float64, c.bands)
	for i := range nm {
		nm[i] = c.start + float64(i)*c.step
	}
	if c.step <= 0 || c.start < shortestWavelength || nm[c.bands-1] > longestWavelength {
		return nil, errorAt(line, "steps of %g from %g are not wavelengths in nm; correct StartWL and Increment", c.step, c.start)
	}
	return newAxis(nm, func(int) int { return line })
}

// isCondition finds i1Profiler's object types, such as M0_Measurement.
func (o cxfObject) isCondition() bool { return strings.HasSuffix(o.kind, "_Measurement") }

func (r *reading) cxfSet(objects []cxfObject, specifications map[string]cxfSpecification) (*spectral.Set, error) {
	first := objects[0]
	shared, err := first.conditions(specifications)
	if err != nil {
		return nil, err
	}
	all := make([]series, len(objects))
	for i, o := range objects {
		own, err := o.conditions(specifications)
		switch {
		case err != nil:
			return nil, err
		case o.isCondition() && first.isCondition() && o.kind != first.kind:
			return nil, errorAt(o.sample.Line, "the file has both %.60s and %.60s; export one measurement condition", first.kind, o.kind)
		case own != shared || own.bands == 0 && (o.sample.XYZ == nil) != (first.sample.XYZ == nil):
			return nil, errorAt(o.sample.Line, "%.60q differs from %.60q in its wavelengths, kind of values, illuminant or observer; export them apart",
				o.sample.Name, first.sample.Name)
		}
		all[i] = series{Sample: o.sample, number: i + 1, heading: o.sample.Name, role: result}
		if !o.emissive {
			all[i].unit.quantity = spectral.Reflectance
		}
	}
	wavelengths, err := shared.wavelengths(first.sample.Line)
	if err != nil {
		return nil, err
	}
	chosen, err := r.choose(all, "object", first.sample.Line)
	if err != nil {
		return nil, err
	}
	set, err := r.assemble(chosen, wavelengths, first.sample.Line)
	if err != nil {
		return nil, err
	}
	set.Illuminant, set.Observer = shared.illuminant, findObserver(shared.observer)
	return set, nil
}
