// Package gphoto drives a monochrome-converted still camera through the installed gphoto2, and reads its RAW files
// through LibRaw. It sets shutter speed, aperture and ISO, and reads them back for every frame. It deletes nothing
// from the camera: frames that the camera saves to its card stay there.
//
// A shutter's labels are taken to stand for powers of two, so that 1/60 s is reported as 1/64 s. libgphoto2's tables
// confirm that for Fujifilm alone, and no read-back shows it.
//
// It was checked with gphoto2 2.5.28 (libgphoto2 2.5.30) and LibRaw 0.20.2 against a standard PTP/IP camera
// simulated on loopback. It has met no physical camera. Neither USB nor a maker's extensions to PTP were exercised:
// the settings of Canon, Fujifilm, Nikon and Sony bodies were tried only on a stand-in for gphoto2.
package gphoto

import (
	"context"
	"crypto/sha256"
	"fmt"
	"strings"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/traffic"
	"github.com/tristim/tristim/raster/libraw"
	"github.com/tristim/tristim/warn"
)

// Options choose a camera and set it up.
type Options struct {
	// Port and Model are as [List] gives them. Without a Port, exactly one attached camera must match.
	Port, Model string
	// Aperture, such as "f/5.6" or "5.6", and ISO are left as they are if empty.
	Aperture, ISO string
	// NominalShutter takes the labels of shutter speeds at their word.
	NominalShutter bool
	// Saturation is the count at which the sensor clips, for files that do not say. If 0, it is inferred.
	Saturation uint16
	// Recorder logs gphoto2's arguments and what it prints, but not the pictures.
	Recorder *traffic.Recorder
}

// Camera is a still camera. It is claimed only during a call.
type Camera struct {
	program program
	options Options
	info    devices.CameraInfo
	shutter setting
	speeds  []speed
	// held are the settings that must stay as they were at the start.
	held []setting
	// iso is the speed that every file must state, or 0 until that is known.
	iso float64
	// seen are the digests of the files taken so far.
	seen map[[sha256.Size]byte]bool
	// depth is the most bits that a frame has had, and clip the count at which one was seen to clip, or 0.
	depth int
	clip  uint16
	// depthGuessed is set if a file gave neither its depth nor its saturation.
	depthGuessed bool
	closed       bool
}

// Open finds the camera, checks that nothing in its exposure is automatic, and sets its aperture and ISO.
func Open(ctx context.Context, options Options) (*Camera, error) {
	c, err := open(ctx, options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", strings.TrimSpace("gphoto camera "+options.Port), err)
	}
	return c, nil
}

func open(ctx context.Context, options Options) (*Camera, error) {
	if err := libraw.Check(); err != nil {
		return nil, err
	}
	target, err := find(ctx, options)
	if err != nil {
		return nil, err
	}
	c := &Camera{program: program{target, options.Recorder}, options: options, seen: map[[sha256.Size]byte]bool{}}
	listing, err := c.program.run(ctx, commandTimeout, "", "--list-all-config")
	if err != nil {
		return nil, err
	}
	all := parseSettings(listing)
	if err := c.setUp(ctx, all, options); err != nil {
		return nil, err
	}
	c.info = devices.CameraInfo{
		Model: all.value("cameramodel", target.Model), Serial: all.value("serialnumber", ""),
		MinExposure: c.exact(c.speeds[0].time), MaxExposure: c.exact(c.speeds[len(c.speeds)-1].time),
	}
	return c, nil
}

// Info describes the camera. Its size is known after the first frame.
func (c *Camera) Info() devices.CameraInfo { return c.info }

// Identity gives the model, the serial number and the settings that are held.
func (c *Camera) Identity() string {
	parts := []string{strings.TrimSpace(c.info.Model + " " + c.info.Serial)}
	for _, s := range c.held {
		parts = append(parts, s.name()+" "+s.current)
	}
	return strings.Join(parts, ", ")
}

// Warnings tells if frames have left it open where the sensor clips.
func (c *Camera) Warnings() warn.List {
	if !c.depthGuessed || c.clip > 0 {
		return nil
	}
	return warn.List{warn.Caution("camera-saturation", "the RAW files do not say where the sensor clips, so it is taken to be at %d: "+
		"if it clips higher, frames are underexposed, and camera.saturation should be set", 1<<c.depth-1)}
}

// exact returns the time for which the shutter opens.
func (c *Camera) exact(nominal time.Duration) time.Duration {
	if c.options.NominalShutter {
		return nominal
	}
	return exactTime(nominal, stepsInHalves(c.speeds))
}

// Capture takes a frame at the shutter speed that is nearest, in stops, to the exposure.
func (c *Camera) Capture(ctx context.Context, exposure time.Duration) (*devices.Frame, error) {
	frame, err := c.capture(ctx, exposure)
	if err != nil {
		return nil, fmt.Errorf("gphoto camera %s: %w", c.program.target.Port, err)
	}
	return frame, nil
}

// Close ends the use of the camera, whose settings stay as they are.
func (c *Camera) Close() error {
	c.closed = true
	return nil
}
