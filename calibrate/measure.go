package calibrate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tristim/tristim/calibrate/chart"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/camera"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// Measurement is what a chart shoot shows: each patch's responses beside its reference colour.
type Measurement struct {
	Shoot     string
	Simulated bool
	Filters   []string
	Light     Light
	// Plate is nil if the shoot has no white plate.
	Plate   []float64
	Charts  []Chart
	Patches []Patch
	// Lens and Camera are those of the [Calibration].
	Lens           *linear.Lens
	Camera         *camera.Camera
	Warnings       []string
	WarningDetails warn.List
	// Signature is that of the shoot; it may be nil.
	Signature *linear.Signature

	// samples are some pixels of each of the Patches.
	samples []pixelSample
}

// Chart is a chart as it was found, and how its reference was understood.
type Chart struct {
	Layout    string          `json:"layout"`
	Corners   [4]raster.Point `json:"corners"`
	Reference string          `json:"reference"`
	// Edition is that of a built-in reference.
	Edition string `json:"edition,omitempty"`
	// Quantity says what the reference holds, and how that was decided.
	Quantity string `json:"quantity"`
	// Lighting is nil if the patches are too few to tell.
	Lighting *Lighting `json:"lighting,omitempty"`
}

// Patch is one patch of a chart.
type Patch struct {
	// Chart and Number count from 1.
	Chart  int             `json:"chart"`
	Number int             `json:"number"`
	Name   string          `json:"name"`
	Area   [4]raster.Point `json:"area"`
	// Response is the mean of each filter's linear channel over Area.
	Response  []float64       `json:"response"`
	Reference colorimetry.XYZ `json:"reference_xyz"`
	// Weight is the patch's in the fit; 0 stands for 1.
	Weight float64 `json:"weight,omitempty"`
	// LeftOut says why the patch takes no part in the fit or its errors.
	LeftOut string `json:"left_out,omitempty"`
	// Result is nil until the patch is scored, and for one that could not be read.
	Result *Result `json:"result,omitempty"`
	// Reflectance is the reference's, if that is a spectrum, and Estimate that of a fit which left the patch out. Neither is saved.
	Reflectance colorimetry.Spectrum `json:"-"`
	Estimate    colorimetry.Spectrum `json:"-"`
}

// Label names the patch for a message.
func (p Patch) Label() string {
	return fmt.Sprintf("chart %d patch %d (%s)", p.Chart, p.Number, p.Name)
}

// Measure finds and samples the charts and the white plate of a shoot.
func Measure(ctx context.Context, shoot *capture.Shoot, channels *linear.Channels) (*Measurement, error) {
	if len(shoot.Charts) == 0 {
		return nil, fmt.Errorf("%s lists no charts: add, for example, charts: [{layout: colorchecker24}]", shoot.Path(capture.ManifestName))
	}
	m := &Measurement{Shoot: shoot.Name(), Simulated: shoot.Simulated, Filters: channels.Filters, Lens: channels.Lens()}
	m.Camera = channels.Options.Camera
	m.Signature = channels.Signature()
	fallback, err := namedLight("D65")
	if err != nil {
		return nil, err
	}
	white, err := readWhite(ctx, shoot, channels, fallback)
	if err != nil {
		return nil, err
	}
	m.Plate, m.Light = white.response, white.light
	m.warn(slices.Concat(channels.Report.WarningDetails, white.warnings, m.Light.doubts(), shoot.AllWarnings())...)
	if !m.Light.Absolute && shoot.Illuminant == "" {
		m.warn(warn.Caution("light-assumed", "the shoot has no measured plate and names no illuminant, so D65 is assumed"))
	}
	for i, entry := range shoot.Charts {
		if err := m.addChart(ctx, shoot, entry, channels); err != nil {
			return nil, fmt.Errorf("%s: chart %d (%s): %w", shoot.Dir, i+1, entry.Layout, err)
		}
	}
	if !hasCause(m.WarningDetails) {
		m.warn(slices.Concat(leakedDarks(m), colouredPlate(m), misnamedFilters(m))...)
	}
	return m, nil
}

func (m *Measurement) warn(warnings ...warn.Warning) {
	warn.Record(&m.Warnings, &m.WarningDetails, warnings...)
}

func (m *Measurement) addChart(ctx context.Context, shoot *capture.Shoot, entry capture.Chart, channels *linear.Channels) error {
	layout, err := chart.ParseLayout(entry.Layout)
	if err != nil {
		return err
	}
	ref, err := readReference(shoot, entry, layout)
	if err != nil {
		return err
	}
	grid, err := locate(ctx, entry, layout, channels)
	if err != nil {
		return err
	}
	cuts, err := cutPatches(ctx, channels, grid)
	if err != nil {
		return err
	}
	patches := make([]Patch, layout.Patches())
	samples := make([]pixelSample, len(patches))
	for i := range patches {
		p := Patch{Chart: len(m.Charts) + 1, Number: i + 1, Name: ref.patchName(layout, i), Area: grid.SampledArea(i)}
		p.Response, p.LeftOut = cuts[i].read(grid.Missing[i])
		if p.LeftOut != "" {
			m.warn(warn.Caution("patch-unread", "%s is left out: %s", p.Label(), p.LeftOut))
		}
		patches[i] = p
		samples[i] = samplePixels(cuts[i].img, cuts[i].mask, cuts[i].area)
	}
	view := chartView{name: fmt.Sprintf("chart %d (%s)", len(m.Charts)+1, layout.Name), layout: layout, patches: patches, samples: samples}
	interpretation, err := m.judgeChart(shoot, view, ref)
	if err != nil {
		return err
	}
	m.addPatches(patches, ref, interpretation)
	m.samples = append(m.samples, samples...)
	found := Chart{Layout: layout.Name, Corners: grid.Corners, Reference: ref.name, Quantity: interpretation.quantity}
	if entry.Reference == "" {
		found.Edition = editionOf(layout.Name)
	}
	m.Charts = append(m.Charts, found)
	for number, weight := range entry.Weights {
		err = errors.Join(err, m.Weigh(len(m.Charts), number, weight))
	}
	for _, number := range entry.Exclude {
		err = errors.Join(err, m.Weigh(len(m.Charts), number, 0))
	}
	return err
}

// addPatches gives a chart's patches their references, and adds them.
func (m *Measurement) addPatches(patches []Patch, ref *reference, read interpretation) {
	for i := range patches {
		patches[i].Reference = read.colours[i]
		patches[i].Reflectance = read.reflectance(ref.samples[i], m.Light)
	}
	if len(ref.extra) > 0 {
		m.warn(warn.Note("reference-extra", "%s: these samples name no patch, and are not used: %.40q", ref.name, ref.extra))
	}
	if read.assumption != "" {
		m.warn(warn.Note("reference-assumed", "%s: %s", ref.name, read.assumption))
	}
	m.Patches = append(m.Patches, patches...)
}

// judgeChart interprets a chart's reference, and warns of what keeps its patches from agreeing with it.
// If there is no interpretation, the error names such a cause before it blames the units.
func (m *Measurement) judgeChart(shoot *capture.Shoot, view chartView, ref *reference) (interpretation, error) {
	candidates, err := ref.interpretations(m.Light)
	if err != nil {
		return interpretation{}, fmt.Errorf("%s: %w", ref.name, err)
	}
	// Any interpretation shows the order, against a white as light as its lightest patch.
	view.colours = candidates[0].colours
	lightest := slices.MaxFunc(view.colours, func(a, b colorimetry.XYZ) int { return cmp.Compare(a[1], b[1]) })
	view.white = m.Light.White.WithY(lightest[1])
	found, paired := view.findCause()
	if !hasCause(m.WarningDetails) {
		found.Add(darkPlate(m.Plate, view.patches)...)
	}
	m.warn(found...)
	read, err := ref.interpret(m, paired)
	switch {
	case err != nil && hasCause(m.WarningDetails):
		return read, errors.New(m.WarningDetails[slices.IndexFunc(m.WarningDetails, isCause)].Text)
	case err != nil:
		return read, fmt.Errorf("%s: %w", ref.name, err)
	case !hasCause(m.WarningDetails):
		view.colours, view.white = read.colours, m.Light.White
		m.warn(view.otherEdition(shoot, m.Light)...)
	}
	return read, nil
}

// Weigh sets the weight in the fit of a chart's patch, both counted from 1. A weight of 0 leaves it out.
func (m *Measurement) Weigh(chart, number int, weight float64) error {
	const maxWeight = 1e6
	i := slices.IndexFunc(m.Patches, func(p Patch) bool { return p.Chart == chart && p.Number == number })
	switch {
	case i < 0:
		return fmt.Errorf("there is no patch %d on chart %d", number, chart)
	case weight == 0:
		m.Patches[i].LeftOut = cmp.Or(m.Patches[i].LeftOut, "it was excluded")
	case weight > 0 && weight <= maxWeight:
		m.Patches[i].Weight = weight
	default:
		return fmt.Errorf("the weight of patch %d must be from 0 to %g", number, maxWeight)
	}
	return nil
}
