package importop

import (
	"errors"
	"fmt"

	"github.com/tristim/tristim/calibrate/chart"
)

// placeCharts gives the manifest's charts their corners.
func (r *Request) placeCharts() error {
	charts := r.Manifest.Charts
	switch {
	case len(r.Corners) > len(charts):
		return errors.New("each --corners needs a --chart, to say its layout")
	case len(r.Corners) > 0 && len(r.Corners) < len(charts):
		return errors.New("give each --chart its --corners, which are '' for one that is to be searched for")
	}
	for i, corners := range r.Corners {
		if corners == nil {
			continue
		}
		layout, err := chart.ParseLayout(charts[i].Layout)
		if err != nil {
			return err
		}
		if _, err := chart.FromCorners(layout, corners); err != nil {
			return err
		}
		charts[i].Corners = corners
	}
	return nil
}

// checkPlaces refuses a plate or a chart's corner that lies outside the shoot's frames.
func (p *Plan) checkPlaces() error {
	pic := p.Frames[0].picture
	width, height := pic.size()
	var hint string
	if pic.form == mosaic {
		hint = "; a mosaic is binned, so halve the sensor's coordinates"
	}
	if plate := p.options.Manifest.WhitePlate; plate != nil {
		if err := plate.Region.Check(width, height); err != nil {
			return fmt.Errorf("--plate: %w%s", err, hint)
		}
	}
	for _, c := range p.options.Manifest.Charts {
		for _, corner := range c.Corners {
			x, y := corner[0], corner[1]
			if !(x >= 0 && y >= 0 && x < float64(width) && y < float64(height)) {
				return fmt.Errorf("--corners: %g, %g lies outside the %dx%d image%s", x, y, width, height, hint)
			}
		}
	}
	return nil
}
