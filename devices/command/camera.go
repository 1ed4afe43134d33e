package command

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/counts"
	"github.com/tristim/tristim/raster/imagefile"
	"github.com/tristim/tristim/warn"
)

// CameraOptions describe a camera's program, which is given {exposure} and {output}.
type CameraOptions struct {
	Program
	// Saturation is the count at which the sensor clips. If 0, it is what the program or its file says, or is inferred.
	Saturation uint16
	// MinExposure is 100 µs by default.
	MinExposure time.Duration
}

// Camera takes each frame by running a program, which writes a one-channel 16-bit image. The last line that it
// prints may be JSON: {"exposure": SECONDS, "saturation": COUNT}.
type Camera struct {
	runner   runner
	info     devices.CameraInfo
	clipping counts.Clipping
	history  counts.History
}

// OpenCamera checks the options. It runs nothing.
func OpenCamera(options CameraOptions) (*Camera, error) {
	r, err := newRunner("camera", options.Program, time.Minute, exposureMark, outputMark)
	if err != nil {
		return nil, err
	}
	return &Camera{runner: r, clipping: counts.Clipping{Set: options.Saturation}, info: devices.CameraInfo{
		Model: filepath.Base(options.Arguments[0]), MinExposure: cmp.Or(options.MinExposure, 100*time.Microsecond), MaxExposure: time.Hour,
	}}, nil
}

// Info describes the camera. Its size is known after the first frame.
func (c *Camera) Info() devices.CameraInfo { return c.info }

// Identity returns the command.
func (c *Camera) Identity() string { return c.runner.identity() }

// Warnings tells if the saturation had to be inferred.
func (c *Camera) Warnings() warn.List { return c.clipping.Warnings() }

// Capture runs the program.
func (c *Camera) Capture(ctx context.Context, exposure time.Duration) (*devices.Frame, error) {
	if exposure < c.info.MinExposure || exposure > c.info.MaxExposure {
		return nil, c.runner.named(fmt.Errorf("choose an exposure from %v to %v, not %v", c.info.MinExposure, c.info.MaxExposure, exposure))
	}
	var frame *devices.Frame
	seconds := strconv.FormatFloat(exposure.Seconds(), 'f', -1, 64)
	err := c.runner.produce(ctx, 2*exposure, []string{exposureMark, seconds}, func(path, stdout string) (err error) {
		if frame, err = c.read(path, stdout, exposure); err != nil {
			return err
		}
		return c.accept(frame)
	})
	if err != nil {
		return nil, c.runner.named(err)
	}
	return frame, nil
}

// statement is what a program says of its frame. What it leaves out is 0.
type statement struct {
	Exposure   float64 `json:"exposure"`
	Saturation float64 `json:"saturation"`
}

func parseStatement(stdout string) (statement, error) {
	var s statement
	stdout = strings.TrimSpace(stdout)
	last := strings.TrimSpace(stdout[strings.LastIndex(stdout, "\n")+1:])
	if json.Valid([]byte(stdout)) {
		last = stdout // which may be spread over several lines
	}
	if !strings.HasPrefix(last, "{") {
		return s, nil
	}
	decoder := json.NewDecoder(strings.NewReader(last))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&s); err != nil || s.Exposure < 0 || s.Saturation < 0 || s.Saturation > math.MaxUint16 {
		return s, fmt.Errorf(`it printed %.100q, which is not like {"exposure": 0.02, "saturation": 4095}`, last)
	}
	return s, nil
}

func (c *Camera) read(path, stdout string, asked time.Duration) (*devices.Frame, error) {
	stated, err := parseStatement(stdout)
	if err != nil {
		return nil, err
	}
	file, err := imagefile.OpenFrame(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info := file.Info()
	switch {
	case info.Bits <= 8:
		return nil, fmt.Errorf("its picture has %d bits: write the sensor's counts as 16-bit samples", info.Bits)
	case info.Mosaic && info.Format != "RAW":
		return nil, errors.New("its picture is a colour sensor's mosaic: use a monochrome camera")
	}
	pix, err := counts.Read(file)
	if err != nil {
		return nil, err
	}
	used := cmp.Or(stated.Exposure, info.Exposure, asked.Seconds())
	// The nearest exposure that a camera has is within a stop. One further off is in other units, or another frame's.
	if math.Abs(math.Log2(used/asked.Seconds())) > 1 {
		return nil, fmt.Errorf("it exposed for %g s, not %g s: give the time in seconds, and set camera.min_exposure to the camera's shortest",
			used, asked.Seconds())
	}
	saturation := cmp.Or(stated.Saturation, info.Saturation)
	if saturation == 0 && info.MaxValue < math.MaxUint16 {
		saturation = info.MaxValue
	}
	return &devices.Frame{
		Width: file.Shape().Width, Height: file.Shape().Height, Pix: pix,
		Exposure: time.Duration(math.Round(used * float64(time.Second))), Saturation: c.clipping.Level(pix, saturation),
	}, nil
}

// accept checks a frame against those before it.
func (c *Camera) accept(frame *devices.Frame) error {
	if c.info.Width != 0 && (frame.Width != c.info.Width || frame.Height != c.info.Height) {
		return fmt.Errorf("its picture is %dx%d after %dx%d", frame.Width, frame.Height, c.info.Width, c.info.Height)
	}
	if err := counts.CheckLevel(frame); err != nil {
		return err
	}
	if c.history.Repeats(frame) {
		return errors.New("it gave an earlier picture again: each run must take a new one")
	}
	c.info.Width, c.info.Height = frame.Width, frame.Height
	return nil
}

// Close ends the use of the program.
func (c *Camera) Close() error {
	c.runner.closed = true
	return nil
}
