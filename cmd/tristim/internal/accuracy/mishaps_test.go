package accuracy

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/raster"
)

// mishap is a kind of thing that goes wrong. befall draws its size, changes the session, and says what it did.
type mishap struct {
	name   string
	befall func(s *session, random *rand.Rand) string
}

var mishaps = []mishap{
	{name: "Grid off its patches", befall: moveGrid},
	{name: "Reference in another order", befall: reorderReference},
	{name: "Other edition of the chart", befall: nameOtherEdition},
	{name: "Tiny plate", befall: shrinkPlate},
	{name: "Shadow on the plate", befall: shadePlate},
	{name: "Region off the plate or the frame", befall: movePlate},
	{name: "Grey or coloured plate, not stated", befall: unstatedPlate},
	{name: "Grey or coloured plate, stated", befall: statedPlate},
	{name: "Plate's file in another unit", befall: changePlateUnit},
	{name: "Nearly black frames in a bracket", befall: addDimFrames},
	{name: "Frames at another gain", befall: changeGain},
	{name: "Glare, with `--correct-light`", befall: veilChart},
	{name: "Colour mosaic", befall: addMosaic},
	{name: "Lamp drifts", befall: driftLamp},
	{name: "Lamp flickers, global shutter", befall: flickerFrames},
	{name: "Lamp flickers, rolling shutter", befall: flickerRows},
	{name: "Camera moves between filters", befall: moveCamera},
	{name: "Something moves between filters", befall: moveObject},
	{name: "Flat of other optics", befall: useOtherFlat},
	{name: "Aperture changed, flat kept", befall: changeAperture},
	{name: "Light leaks into the darks", befall: leakIntoDarks},
	{name: "Swapped filters", befall: swapFilters},
	{name: "Another plate in the scene alone", befall: otherPlateInScene},
	{name: "Vignetting alone changed, flat kept", befall: changeVignetting},
}

// either returns the scene two times in three, and otherwise the chart shoot.
func (s *session) either(random *rand.Rand) (*take, string) {
	if random.IntN(3) == 0 {
		return s.chart, "chart"
	}
	return s.scene, "scene"
}

// some returns one of the shoots, or both.
func (s *session) some(random *rand.Rand) ([]*take, string) {
	if random.IntN(3) == 0 {
		return []*take{s.chart, s.scene}, "both"
	}
	k, name := s.either(random)
	return []*take{k}, name
}

// step returns a vector of the given length in a random direction.
func step(random *rand.Rand, length float64) (dx, dy float64) {
	sin, cos := math.Sincos(2 * math.Pi * random.Float64())
	return length * cos, length * sin
}

func moveGrid(s *session, random *rand.Rand) string {
	corners := slices.Clone(s.chart.Charts[0].Corners)
	pitches := 0.1 + 1.2*random.Float64()
	dx, dy := step(random, pitches*(corners[1][0]-corners[0][0])/5)
	for i := range corners[:pick(random, 1, 4, 4)] {
		corners[i] = raster.Point{corners[i][0] + dx, corners[i][1] + dy}
	}
	s.chart.Charts[0].Corners = corners
	return fmt.Sprintf("by %.2f patches", pitches)
}

// referenceOrders give the patch, from 0, that a file lists in each place.
var referenceOrders = map[string]func(place int) int{
	"turned by 180°":            func(i int) int { return 23 - i },
	"mirrored left to right":    func(i int) int { return i/6*6 + 5 - i%6 },
	"mirrored top to bottom":    func(i int) int { return (3-i/6)*6 + i%6 },
	"numbered down the columns": func(i int) int { return i%4*6 + i/4 },
}

func reorderReference(s *session, random *rand.Rand) string {
	name := pick(random, slices.Sorted(maps.Keys(referenceOrders))...)
	s.chart.listReference(referenceOrders[name])
	return name
}

func (k *take) listReference(order func(place int) int) {
	_, spectra := colorimetry.ColorChecker()
	var text strings.Builder
	text.WriteString("nm")
	for place := range spectra {
		fmt.Fprintf(&text, ",%d [fraction]", place+1)
	}
	for _, nm := range spectra[0].Wavelengths {
		fmt.Fprintf(&text, "\n%g", nm)
		for place := range spectra {
			fmt.Fprintf(&text, ",%g", spectra[order(place)].At(nm))
		}
	}
	k.files["checker.csv"] = text.String() + "\n"
	k.Charts[0].Reference = "checker.csv"
}

func nameOtherEdition(s *session, _ *rand.Rand) string {
	s.chart.Charts[0].Layout = "colorchecker24-post2014"
	return s.chart.Illuminant
}

func shrinkPlate(s *session, random *rand.Rand) string {
	k, name := s.either(random)
	side := 1 + random.IntN(8)
	k.WhitePlate.Region[2], k.WhitePlate.Region[3] = side, side
	return fmt.Sprintf("%s, %d px", name, side)
}

func (k *take) wholePlate() raster.Region {
	const margin = 4
	r := k.WhitePlate.Region
	return raster.Region{r[0] - margin, r[1] - margin, r[2] + 2*margin, r[3] + 2*margin}
}

// onPlate changes the plate's pixels, and those around its region, in the light frames. across runs from 0 to 1 over the region.
func (k *take) onPlate(factor func(filter string, across float64) float64) {
	r, plate := k.WhitePlate.Region, k.wholePlate()
	k.retouch(capture.Light, func(f capture.Frame) retouching {
		return func(x, y int, signal float64) float64 {
			if !plate.Contains(x, y) {
				return signal
			}
			return signal * factor(f.Filter, float64(x-r[0])/float64(r[2]))
		}
	})
}

func shadePlate(s *session, random *rand.Rand) string {
	k, name := s.either(random)
	depth, share := logUniform(random, 0.02, 0.6), 0.1+0.8*random.Float64()
	k.onPlate(func(_ string, across float64) float64 {
		if across < share {
			return 1 - depth
		}
		return 1
	})
	return fmt.Sprintf("%s, %.0f %% darker over %.0f %%", name, 100*depth, 100*share)
}

func movePlate(s *session, random *rand.Rand) string {
	k, name := s.either(random)
	sides := logUniform(random, 0.2, 6)
	dx, dy := step(random, sides*float64(k.WhitePlate.Region[2]))
	k.WhitePlate.Region[0] += int(dx)
	k.WhitePlate.Region[1] += int(dy)
	return fmt.Sprintf("%s, by %.1f sides", name, sides)
}

// drawPlate returns the reflectance of a grey plate, or of one that is yellowish or bluish.
func drawPlate(random *rand.Rand) (reflectance func(nm float64) float64, text string) {
	if random.IntN(2) == 0 {
		grey := 1 - logUniform(random, 0.02, 0.8)
		return func(float64) float64 { return grey }, fmt.Sprintf("grey of %.2f", grey)
	}
	loss, end := logUniform(random, 0.01, 0.4), pick(random, 450.0, 610)
	return func(nm float64) float64 { return max(1-loss*max(1-math.Abs(nm-end)/160, 0), 0.1) },
		fmt.Sprintf("%.0f %% less at %g nm", 100*loss, end)
}

// usePlate replaces the plate for the camera and the radiometer alike.
func (k *take) usePlate(reflectance func(nm float64) float64) {
	factors := map[string]float64{}
	for filter, sensitivity := range k.sensitivities {
		var reflected, all float64
		for i, nm := range k.radiance.Wavelengths {
			all += k.radiance.Values[i] * sensitivity.At(nm)
			reflected += k.radiance.Values[i] * sensitivity.At(nm) * reflectance(nm)
		}
		factors[filter] = reflected / all
	}
	k.onPlate(func(filter string, _ float64) float64 { return factors[filter] })
	k.writePlate("nm,plate [W/(sr m2 nm)]", reflectance)
}

func unstatedPlate(s *session, random *rand.Rand) string {
	reflectance, text := drawPlate(random)
	s.chart.usePlate(reflectance)
	s.scene.usePlate(reflectance)
	return text
}

func otherPlateInScene(s *session, random *rand.Rand) string {
	s.mayPass = true // as another lamp
	reflectance, text := drawPlate(random)
	s.scene.usePlate(reflectance)
	return text
}

func statedPlate(s *session, random *rand.Rand) string {
	reflectance, text := drawPlate(random)
	takes, name := s.some(random)
	for _, k := range takes {
		k.usePlate(reflectance)
		k.statePlate(reflectance)
	}
	return name + ", " + text
}

func (k *take) statePlate(reflectance func(nm float64) float64) {
	if reflectance(450) == reflectance(610) {
		k.WhitePlate.Reflectance = capture.Reflectance(fmt.Sprint(reflectance(450)))
		return
	}
	k.WhitePlate.Reflectance = "plate.csv"
	k.files["plate.csv"] = "nm,plate (%)\n"
	for _, nm := range colorimetry.Grid(380, 780, 5) {
		k.files["plate.csv"] += fmt.Sprintf("%g,%.3f\n", nm, 100*reflectance(nm))
	}
}

func changePlateUnit(s *session, random *rand.Rand) string {
	takes, name := s.some(random)
	unit, statesLuminance := pick(random, "mW", "relative", "photons", "irradiance"), random.IntN(2) == 0
	for _, k := range takes {
		k.WhitePlate.Spectrum = "white.csv"
		heading := "nm,plate"
		factor := func(float64) float64 { return 1000 }
		switch unit {
		case "relative":
			peak := slices.Max(colorimetry.Tabulate(colorimetry.Grid(380, 780, 5), k.radiance.At).Values)
			factor = func(float64) float64 { return 1 / peak }
		case "photons":
			heading = "nm,Photon radiance (umol/s/m2/sr/nm)"
			factor = func(nm float64) float64 { return nm * 0.00836 }
		case "irradiance":
			heading = "nm,Irradiance (W/m2/nm)"
			factor = func(float64) float64 { return math.Pi }
		}
		if statesLuminance {
			heading = fmt.Sprintf("Lv,%.4g\n%s", colorimetry.CIE1931.Radiance(k.radiance)[1], heading)
		}
		k.writePlate(heading, factor)
	}
	return fmt.Sprintf("%s, %s, luminance stated: %t", name, unit, statesLuminance)
}

// addDimFrames adds short frames whose black level is out by a few counts.
func addDimFrames(s *session, random *rand.Rand) string {
	k, name := s.either(random)
	shortest, offset := logUniform(random, 1e-4, 2e-2), pick(random, -1.0, 1)*logUniform(random, 0.5, 8)
	for n, entry := range slices.Clone(k.Frames) {
		if entry.Kind != capture.Light || entry != k.FramesOf(capture.Light, entry.Filter)[0] {
			continue
		}
		for _, share := range []float64{shortest, 2 * shortest, 4 * shortest} {
			short := capture.Frame{Kind: capture.Light, Filter: entry.Filter, Exposure: entry.Exposure * capture.Seconds(share)}
			source := k.signals[n]
			scale := share
			if len(k.FramesOf(capture.Light, entry.Filter)) > 1 && k.Frames[n+1].Exposure == entry.Exposure/4 {
				source, scale = k.signals[n+1], 4*share // which does not clip
			}
			signal := make([]float32, len(source))
			for i, v := range source {
				signal[i] = float32(scale*float64(v) + offset + 3*random.NormFloat64())
			}
			k.add(short, signal)
		}
	}
	return fmt.Sprintf("%s, from %.2g of the exposure, black out by %.1f", name, shortest, offset)
}

func changeGain(s *session, random *rand.Rand) string {
	k, name := s.either(random)
	factor, filter, stated := logUniform(random, 0.25, 0.95), pick(random, "R", "G", "B", ""), random.IntN(3) > 0
	isChanged := func(f capture.Frame) bool { return f.Kind == capture.Light && (filter == "" || f.Filter == filter) }
	k.retouch(capture.Light, func(f capture.Frame) retouching {
		if !isChanged(f) {
			return nil
		}
		return times(factor)
	})
	if stated {
		s.chart.Gain, s.scene.Gain = "ISO 400", "ISO 400"
		for i, f := range k.Frames {
			if isChanged(f) {
				k.Frames[i].Gain = capture.Gain(fmt.Sprintf("ISO %.0f", 400*factor))
			}
		}
	}
	return fmt.Sprintf("%s, filter %q times %.2f, stated: %t", name, filter, factor, stated)
}

func veilChart(s *session, random *rand.Rand) string {
	veil := logUniform(random, 0.002, 0.05)
	s.chart.retouch(capture.Light, always(func(_, _ int, signal float64) float64 { return signal + veil*plateLevel }))
	s.correctLight = true
	return fmt.Sprintf("%.1f %%", 100*veil)
}

func addMosaic(s *session, random *rand.Rand) string {
	takes, name := s.some(random)
	bayer := map[string][4]float64{"R": {1, 0.35, 0.35, 0.05}, "G": {0.45, 1, 1, 0.25}, "B": {0.05, 0.3, 0.3, 1}}
	strength := logUniform(random, 0.1, 1)
	for _, k := range takes {
		k.retouch(capture.Light, func(f capture.Frame) retouching {
			cell := bayer[f.Filter]
			return func(x, y int, signal float64) float64 { return signal * (1 - strength*(1-cell[y%2*2+x%2])) }
		})
	}
	return fmt.Sprintf("%s, strength %.2f", name, strength)
}

// driftLamp changes the light from frame to frame, about the mean that the radiometer read.
func driftLamp(s *session, random *rand.Rand) string {
	k, name := s.either(random)
	drift := pick(random, -1.0, 1) * logUniform(random, 0.01, 0.4)
	lights := slices.DeleteFunc(slices.Clone(k.Frames), func(f capture.Frame) bool { return f.Kind != capture.Light })
	k.retouch(capture.Light, func(f capture.Frame) retouching {
		return times(1 + drift*(float64(slices.Index(lights, f))/float64(len(lights)-1)-0.5))
	})
	return fmt.Sprintf("%s, %+.0f %%", name, 100*drift)
}

func flickerFrames(s *session, random *rand.Rand) string {
	k, name := s.either(random)
	depth := logUniform(random, 0.01, 0.3)
	k.retouch(capture.Light, func(capture.Frame) retouching { return times(1 + depth*math.Sin(2*math.Pi*random.Float64())) })
	return fmt.Sprintf("%s, ±%.0f %%", name, 100*depth)
}

func flickerRows(s *session, random *rand.Rand) string {
	k, name := s.either(random)
	depth, cycles := logUniform(random, 0.003, 0.2), logUniform(random, 1, 30)
	s.mayPass = cycles < 2 // as a light that changes colour down the scene
	k.retouch(capture.Light, func(capture.Frame) retouching {
		phase := random.Float64()
		return func(_, y int, signal float64) float64 {
			return signal * (1 + depth*math.Sin(2*math.Pi*(phase+cycles*float64(y)/takeHeight)))
		}
	})
	return fmt.Sprintf("%s, ±%.1f %%, %.1f bands", name, 100*depth, cycles)
}

// move shifts a part of the picture in the frames of one filter after the first, and of those after it.
func (k *take) move(random *rand.Rand, part raster.Region, pixels float64) {
	dx, dy := step(random, pixels)
	moved := pick(random, "GB", "B")
	for n, f := range k.Frames {
		if f.Kind != capture.Light || !strings.Contains(moved, f.Filter) {
			continue
		}
		before := k.signals[n]
		k.signals[n] = slices.Clone(before)
		for i := range before {
			x, y := i%takeWidth, i/takeWidth
			if part.Contains(x, y) {
				fromX := min(max(x-int(math.Round(dx)), 0), takeWidth-1)
				fromY := min(max(y-int(math.Round(dy)), 0), takeHeight-1)
				k.signals[n][i] = before[fromY*takeWidth+fromX]
			}
		}
	}
}

func moveCamera(s *session, random *rand.Rand) string {
	k, name := s.either(random)
	pixels := logUniform(random, 1, 40)
	s.mayPass = true // if the alignment follows it nearly
	k.move(random, raster.Region{0, 0, takeWidth, takeHeight}, pixels)
	return fmt.Sprintf("%s, by %.0f px", name, pixels)
}

func moveObject(s *session, random *rand.Rand) string {
	share, pixels := logUniform(random, 0.02, 0.5), logUniform(random, 1, 12)
	s.mayPass = true // if it is small, or moves too far for the alignment to see
	width, height := int(takeWidth*math.Sqrt(share)), int(takeHeight*math.Sqrt(share))
	s.scene.move(random, raster.Region{random.IntN(takeWidth - width), random.IntN(takeHeight - height), width, height}, pixels)
	return fmt.Sprintf("%.0f %% of the frame, by %.0f px", 100*share, pixels)
}

// vignetted darkens the corners by a share.
func vignetted(share float64) retouching {
	return func(x, y int, signal float64) float64 {
		radius := math.Hypot(float64(x-takeWidth/2), float64(y-takeHeight/2)) / math.Hypot(takeWidth/2, takeHeight/2)
		return signal * (1 - share*radius*radius)
	}
}

func drawVignetting(random *rand.Rand) float64 {
	return pick(random, -0.5, 1) * logUniform(random, 0.02, 0.4)
}

func useOtherFlat(s *session, random *rand.Rand) string {
	takes, name := s.some(random)
	s.mayPass = len(takes) == 2 // only the chart and the plate can show it
	share := drawVignetting(random)
	for _, k := range takes {
		k.retouch(capture.Flat, always(vignetted(share)))
	}
	return fmt.Sprintf("%s, corners %+.0f %%", name, -100*share)
}

// changeAperture opens or closes the lens by a third of a stop to two stops, and makes up for it by the exposure.
func changeAperture(s *session, random *rand.Rand) string {
	const vignettingInStop = 0.12
	s.mayPass = s.scene.WhitePlate.Spectrum == "" // as another lamp
	stops := pick(random, -1.0, 1) * logUniform(random, 1.0/3, 2)
	s.scene.retouch(capture.Light, always(vignetted(vignettingInStop*stops)))
	for i, f := range s.scene.Frames {
		if f.Kind == capture.Light {
			s.scene.Frames[i].Exposure /= capture.Seconds(math.Exp2(stops))
		}
	}
	return fmt.Sprintf("%+.1f stops", stops)
}

func changeVignetting(s *session, random *rand.Rand) string {
	s.mayPass = true // as a scene that is lit less at its corners
	share := drawVignetting(random)
	s.scene.retouch(capture.Light, always(vignetted(share)))
	return fmt.Sprintf("corners %+.0f %%", -100*share)
}

// leakIntoDarks adds a light that is even, or comes from one side, as a share of the plate's signal in the long dark.
func leakIntoDarks(s *session, random *rand.Rand) string {
	takes, name := s.some(random)
	share, even := logUniform(random, 0.0005, 0.05), random.IntN(2) == 0
	for _, k := range takes {
		longest := k.FramesOf(capture.Dark, "")[1].Exposure
		k.retouch(capture.Dark, func(f capture.Frame) retouching {
			leak := share * plateLevel * float64(f.Exposure/longest)
			return func(x, _ int, signal float64) float64 {
				if even {
					return signal + leak
				}
				return signal + 3*leak*math.Exp(-3*float64(takeWidth-x)/takeWidth)
			}
		})
	}
	return fmt.Sprintf("%s, %.2f %%, even: %t", name, 100*share, even)
}

// swapFilters exchanges two filters' names, or only their files, so that each keeps the exposure that is stated for it.
func swapFilters(s *session, random *rand.Rand) string {
	k, name := s.either(random)
	pair, onlyFiles := pick(random, "RG", "GB", "RB"), random.IntN(2) == 0
	others, firsts := k.FramesOf(capture.Light, pair[1:]), k.FramesOf(capture.Light, pair[:1])
	for n, first := range firsts {
		a, b := slices.Index(k.Frames, first), slices.Index(k.Frames, others[n])
		k.signals[a], k.signals[b] = k.signals[b], k.signals[a]
		if !onlyFiles {
			k.Frames[a].Exposure, k.Frames[b].Exposure = k.Frames[b].Exposure, k.Frames[a].Exposure
		}
	}
	return fmt.Sprintf("%s, %s, only the files: %t", name, pair, onlyFiles)
}
