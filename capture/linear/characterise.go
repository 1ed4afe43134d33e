package linear

import (
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/camera"
	"github.com/tristim/tristim/capture/internal/lamp"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// Characterise measures the sensor's response curve and each filter's glare, from a shoot of one small lamp in the dark.
// Each filter's exposures should run from one in which the lamp does not clip to one in which the glow around it does.
// What the shoot does not show is left nil, with a warning. Flats are not used: glare is measured as it lies on the sensor.
func Characterise(ctx context.Context, shoot *capture.Shoot) (*camera.Camera, error) {
	frames, err := openFrames(shoot)
	if err != nil {
		return nil, err
	}
	defer func() { _ = frames.close() }() // they were only read
	saturation, err := lampSaturation(ctx, shoot, frames)
	if err != nil {
		return nil, err
	}
	c := camera.New(frames.width, frames.height, saturation)
	c.Shoot, c.Simulated = shoot.Name(), shoot.Simulated
	var brackets []lamp.Bracket
	for _, filter := range shoot.Filters() {
		bracket, err := newBracket(shoot, filter, frames, c)
		if err != nil {
			return nil, err
		}
		brackets = append(brackets, bracket)
	}
	if err := lamp.Measure(ctx, c, brackets); err != nil {
		return nil, fmt.Errorf("%s: %w", shoot.Dir, err)
	}
	if err := c.Check(); err != nil {
		return nil, fmt.Errorf("%s: the camera cannot be corrected: %w", shoot.Dir, err)
	}
	return c, nil
}

// lampSaturation is [findSaturation], but takes a plateau at the highest count for clipping, as a lamp's frames are meant to clip.
func lampSaturation(ctx context.Context, shoot *capture.Shoot, frames *frameSet) (float64, error) {
	const minPlateauPixels, minShare = 20, 0.05
	saturation, err := findSaturation(ctx, shoot, frames, &Report{})
	if err != nil {
		return 0, err
	}
	var top peak
	for _, entry := range shoot.Frames {
		if entry.Kind != capture.Light {
			continue
		}
		p, err := findPeak(frames, frames.of(entry))
		if err != nil {
			return 0, err
		}
		if p.count > top.count || p.count == top.count && p.pixels > top.pixels {
			top = p
		}
	}
	if top.pixels >= minPlateauPixels && top.pixels < frames.width*frames.height/2 && float64(top.count) > minShare*saturation &&
		(saturation == 0 || top.count < clipLevel(saturation)) {
		return float64(top.count), nil
	}
	if saturation == 0 {
		return 0, fmt.Errorf("%s: the count at which the sensor clips is not known: state it as saturation", shoot.Path(capture.ManifestName))
	}
	return saturation, nil
}

func newBracket(shoot *capture.Shoot, filter string, frames *frameSet, c *camera.Camera) (lamp.Bracket, error) {
	// Rounding and drift leave about a quarter of a count wrong in a dark, of a sensor of up to 14 bits.
	// Darks at other exposures, or a black level in their place, leave the dark current too.
	const darkError, finestScale, darkCurrentFactor = 0.25, 1 << 14, 20
	darks, err := newDarks(shoot, filter, frames)
	if err != nil {
		return lamp.Bracket{}, err
	}
	lights := shoot.FramesOf(capture.Light, filter)
	s := newStack(lights, frames, darks, clipLevel(c.Saturation), curve{})
	var doubts warn.List
	for _, entry := range lights {
		for _, doubt := range darks.doubts(entry) {
			doubts.Add(warn.Caution("lamp-darks", "in the lamp shoot, %s, and may be taken for glare", doubt.Text))
		}
	}
	if darks.hotFrame == nil {
		if s.exposures[0].black == 0 && shoot.BlackLevel == nil {
			return lamp.Bracket{}, fmt.Errorf("%s has no darks, without which the sensor's offset would be taken for glare: "+
				"add darks at the shortest and the longest exposure", shoot.Dir)
		}
		doubts.Add(warn.Caution("lamp-darks", "the lamp shoot has no darks, so dark current may be taken for glare"))
	}
	c.Warnings.Add(doubts...)
	bracket := lamp.Bracket{Filter: filter}
	if !s.exposures[0].frame.Info().Float {
		bracket.Step = 1
	}
	bracket.DarkError = darkError * max(c.Saturation/finestScale, bracket.Step)
	if len(doubts) > 0 {
		bracket.DarkError *= darkCurrentFactor
	}
	for _, e := range s.exposures {
		source := &signalSource{stack: s, exposure: e, darks: darks, window: frames.newWindow(1, 1)}
		bracket.Frames = append(bracket.Frames, lamp.Frame{Source: source, Name: e.frame.path, Time: e.time})
	}
	return bracket, nil
}

// signalSource is one exposure as [lamp.Frame] wants it.
type signalSource struct {
	stack    *stack
	exposure exposure
	darks    *darks
	lock     sync.Mutex
	window   *window
}

func (s *signalSource) Shape() raster.Shape {
	return raster.Shape{Width: s.window.width, Height: s.window.height, Channels: 1}
}

func (s *signalSource) ReadRows(y0, y1 int, dst []float32) error {
	s.lock.Lock()
	defer s.lock.Unlock()
	w := s.window
	for y := y0; y < y1; y++ {
		row := dst[(y-y0)*w.width:][:w.width]
		s.stack.signal(w, s.exposure, y, row, 1)
		s.stack.eachClipped(w.row(s.exposure.frame, y), func(x int) { row[x] = float32(math.Inf(1)) })
		s.darks.eachHot(w, y, func(x, _, _ int) { row[x] = float32(math.NaN()) })
	}
	return w.err
}
