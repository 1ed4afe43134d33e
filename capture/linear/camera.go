package linear

import (
	"fmt"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/camera"
	"github.com/tristim/tristim/internal/kernel"
	"github.com/tristim/tristim/warn"
)

// curve undoes a sensor's response. The zero value is that of a linear sensor.
type curve struct {
	kernel.Curve
	// perCount is the level of one count.
	perCount float32
}

func newCurve(c *camera.Camera) curve {
	if c == nil || !c.Response.Curved() {
		return curve{}
	}
	result := curve{perCount: float32(1 / c.Saturation)}
	for i, v := range c.Response.Coefficients {
		result.Curve[i] = float32(v)
	}
	return result
}

// checkCamera refuses a camera that is not the shoot's, and lowers the shoot's saturation to the camera's, where its curve ends.
func (c *Channels) checkCamera(shoot *capture.Shoot) error {
	// Within this factor, two saturation counts are two opinions of one sensor, and not two bit depths.
	const maxDifference = 1.5
	cam := c.Options.Camera
	if cam == nil {
		return nil
	}
	if err := cam.Check(); err != nil {
		return fmt.Errorf("a damaged camera: %w", err)
	}
	if err := cam.Suits(c.Width, c.Height, c.Filters); err != nil {
		return fmt.Errorf("%s: %w", shoot.Dir, err)
	}
	if cam.Simulated && !shoot.Simulated {
		c.Report.add(warn.Serious("camera-simulated", "the camera file comes from the simulated rig, but the shoot does not"))
	}
	for _, w := range cam.Warnings {
		c.Report.add(w)
	}
	if !cam.Response.Curved() {
		return nil
	}
	saturation := c.Report.Saturation
	// A saturation that is not stated may be just the most that the files can hold, so only the counts can show it to be higher.
	higher := shoot.Saturation > 0 && saturation > maxDifference*cam.Saturation
	if shoot.Saturation == 0 && (saturation == 0 || saturation > maxDifference*cam.Saturation) {
		top, err := findPeak(c.frames, c.frames.of(shoot.FramesOf(capture.Light, c.Filters[0])[0]))
		if err != nil {
			return err
		}
		higher = float64(top.count) > maxDifference*cam.Saturation
		saturation = max(float64(top.count), cam.Saturation)
	}
	if higher || saturation < cam.Saturation/maxDifference {
		return fmt.Errorf("%s: its counts go up to %g, but the camera file's response curve is for counts up to %g: "+
			"characterise the camera at this bit depth and gain", shoot.Dir, saturation, cam.Saturation)
	}
	c.Report.Saturation = min(saturation, cam.Saturation)
	return nil
}
