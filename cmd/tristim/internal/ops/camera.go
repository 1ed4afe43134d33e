package ops

import "github.com/tristim/tristim/capture/camera"

// CameraSummary sums up a camera's response curve and glare, for a result.
type CameraSummary struct {
	// Shoot is the lamp shoot that they were measured on.
	Shoot string `json:"shoot"`
	// Response and Glare are for people.
	Response string `json:"response"`
	Glare    string `json:"glare"`
	// Departure is the share by which the sensor reads too high at full scale; nil if it was not measured.
	Departure *float64 `json:"response_departure"`
	// GlareShares are, for each of Filters, the share of a central point's light that is glare; nil if it was not measured.
	Filters     []string   `json:"filters"`
	GlareShares []*float64 `json:"glare_shares"`
}

// SummariseCamera returns nil for a nil camera.
func SummariseCamera(c *camera.Camera) *CameraSummary {
	if c == nil {
		return nil
	}
	s := &CameraSummary{Shoot: c.Shoot, Response: c.Response.Describe(), Glare: c.DescribeGlare()}
	if c.Response != nil {
		s.Departure = new(c.Response.Departure(1))
	}
	for _, f := range c.Filters {
		var share *float64
		if f.Glare != nil {
			share = new(f.Glare.Share(c.Width, c.Height))
		}
		s.Filters = append(s.Filters, f.Name)
		s.GlareShares = append(s.GlareShares, share)
	}
	return s
}
