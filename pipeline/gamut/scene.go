package gamut

import (
	"context"
	"math"

	"github.com/tristim/tristim/internal/parallel"
	"github.com/tristim/tristim/pipeline/gamut/internal/faults"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/warn"
)

// assumedError stands for the error of a calibration that an image does not record: the most, at the 90th percentile, that passes.
const assumedError = 4

// ImageSummary says how an image's pixels were chosen and judged.
type ImageSummary struct {
	Source string `json:"source"`
	Edges  Edges  `json:"edges"`
	// EdgeSlope and Dilation are set for [PaperEdges].
	EdgeSlope float64 `json:"edge_slope,omitempty"`
	Dilation  *int    `json:"dilation,omitempty"`
	// Misregistration and FocusDifference, in pixels, are what [AutoEdges] allowed for. Estimated says that the image
	// did not record both.
	Misregistration *float64 `json:"misregistration,omitempty"`
	FocusDifference *float64 `json:"focus_difference,omitempty"`
	Estimated       bool     `json:"estimated,omitempty"`
	// Noise is the standard deviation of a* in the 5x5 means of a grey of L* 50.
	Noise float64 `json:"noise,omitempty"`
	// CalibrationError is the CIEDE2000 that was allowed for in finding the pixels that are surely beyond the optimal solid.
	CalibrationError float64 `json:"calibration_error,omitempty"`
}

// scene is all that is found in one image.
type scene struct {
	*tally
	summary      ImageSummary
	errorAssumed bool
	fringesSeen  float64
}

func measureScene(ctx context.Context, img *xyzimage.Image, options ImageOptions, edges Edges) (*scene, error) {
	shape := img.Shape()
	if err := checkImage(shape, options); err != nil {
		return nil, err
	}
	found, err := faults.Find(ctx, img, toRelative(options.White, options.Solid.white, options.Adaptation), options.Exclude)
	if err != nil {
		return nil, err
	}
	s := newScene(img.Metadata, options, edges, found)
	margin := map[Edges]int{AutoEdges: meanRadius + neighbourDistance(found.Fringes), PaperEdges: border, NoEdges: meanRadius}[edges]
	s.tally, err = tallyImage(ctx, shape, margin, func() (*tally, parallel.BandFunc) {
		t := newTally(&options, shape.Width)
		t.hull = newHullTally()
		t.usage = newUsageTally(shape.Width)
		t.beyond = &beyondTally{
			solid:            options.Solid,
			noise:            &found.Noise,
			calibrationError: s.summary.CalibrationError,
			tolerance:        options.Tolerance,
		}
		switch edges {
		case PaperEdges:
			return t, newSobelSorter(img, img.Mask, t).sort
		case NoEdges:
			return t, new(newSorter(newMeans(img, img.Mask, &options, 1), t, margin)).keepAll
		}
		t.noise = &found.Noise
		return t, newScreen(img, img.Mask, t, &found).sort
	})
	return s, err
}

func newScene(metadata xyzimage.Metadata, options ImageOptions, edges Edges, found faults.Faults) *scene {
	varianceOfA, _ := found.Noise.Variances(50, 0, 0)
	s := &scene{
		summary: ImageSummary{
			Source:           options.Name,
			Edges:            edges,
			Noise:            math.Sqrt(varianceOfA),
			CalibrationError: assumedError,
		},
		errorAssumed: true,
		fringesSeen:  found.Fringes.Seen,
	}
	verdict := metadata.Calibration.Verdict
	if verdict != nil && verdict.CrossValidated != nil {
		s.summary.CalibrationError = verdict.CrossValidated.P90
		s.errorAssumed = false
	}
	switch fringes := found.Fringes; edges {
	case PaperEdges:
		s.summary.EdgeSlope = options.EdgeSlope
		s.summary.Dilation = &options.Dilation
	case AutoEdges:
		s.summary.Misregistration = new(max(fringes.Shift[0], fringes.Shift[1]))
		s.summary.FocusDifference = new(max(fringes.Focus[0], fringes.Focus[1]))
		s.summary.Estimated = fringes.Estimated
	}
	return s
}

func (s *scene) warnings() (warnings warn.List) {
	const (
		leastUsed, leastColourful, leastKept = 10, 60, 75 // percentages
		mostNoise                            = 1.2
		fringing                             = 0.9 // pixels
	)
	summary := s.summary
	name := summary.Source
	if summary.Estimated && s.fringesSeen > fringing {
		warnings.Add(warn.Caution("gamut-fringes", "%s does not record how well its filters agree, and its edges suggest "+
			"up to %.1f pixels of misregistration and %.1f of difference in focus, so they were judged cautiously: "+
			"if an earlier tristim developed it, develop the shoot again", name, *summary.Misregistration, *summary.FocusDifference))
	}
	used := 100 * float64(s.counts.Used) / float64(s.counts.Total)
	colourful, kept := s.usage.colourful.usedShare(), s.usage.keptShare(&s.best)
	switch {
	case used < leastUsed:
		warnings.Add(warn.Caution("gamut-few-pixels", "only %.1f %% of %s was used, so its gamut is probably too small: %s",
			used, name, s.advice()))
	case colourful < leastColourful || kept < leastKept:
		warnings.Add(warn.Caution("gamut-too-small", "the gamut of %s is probably too small: %.0f %% of its colourful pixels were used, "+
			"and the cells have %.0f %% of the area that all of them would give: %s", name, colourful, kept, s.advice()))
	}
	if summary.Noise > mostNoise {
		effect := "which raises the highest chromas: --edges auto allows for it"
		if summary.Edges == AutoEdges {
			effect = "and allowing for it may have lowered the chroma of small things: expose for longer, or average frames"
		}
		warnings.Add(warn.Caution("gamut-noise", "%s has noise of %.1f in a* at mid-grey, even in 5x5 means, %s", name, summary.Noise, effect))
	}
	if s.errorAssumed && s.counts.Beyond > 0 {
		warnings.Add(warn.Note("gamut-error-assumed", "%s does not record its calibration's cross-validated error, so a CIEDE2000 "+
			"of %d was allowed for in counting the pixels that are surely beyond the optimal solid", name, assumedError))
	}
	return warnings
}

func (s *scene) advice() string {
	switch s.summary.Edges {
	case PaperEdges:
		return "the paper's method leaves out all shading and texture, which --edges auto, or a higher --edge-slope, keeps"
	case AutoEdges:
		return "the rest are flagged, or may be fringes; --edges none gives an upper limit"
	}
	return "the rest are flagged"
}
