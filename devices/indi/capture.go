package indi

import (
	"bytes"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/counts"
	"github.com/tristim/tristim/raster/fits"
)

func duration(seconds float64) time.Duration {
	const longest = 1e6
	return time.Duration(math.Round(min(seconds, longest) * float64(time.Second)))
}

// sameExposure allows for a driver that rounds to its camera's steps.
func sameExposure(seconds float64, asked time.Duration) bool {
	const allowedShare, allowedSeconds = 0.02, 1e-6
	return math.Abs(seconds-asked.Seconds()) <= allowedShare*asked.Seconds()+allowedSeconds
}

// Capture waits out any other exposure, and returns the picture that follows its own request.
func (c *Camera) Capture(ctx context.Context, exposure time.Duration) (*devices.Frame, error) {
	if exposure < c.info.MinExposure || exposure > c.info.MaxExposure {
		return nil, c.named(fmt.Errorf("choose an exposure from %v to %v, not %v", c.info.MinExposure, c.info.MaxExposure, exposure))
	}
	picture, err := c.expose(ctx, exposure)
	if err == nil {
		err = c.checkHeld()
	}
	if err != nil {
		return nil, c.named(err)
	}
	frame, err := c.decode(picture, exposure)
	if err != nil {
		return nil, c.named(fmt.Errorf("%w: %w", devices.ErrBadReply, err))
	}
	return frame, nil
}

func (c *Camera) expose(ctx context.Context, exposure time.Duration) (member, error) {
	property, err := c.refresh(ctx, exposureProperty, c.deadline(0))
	if err == nil {
		err = c.checkHeld()
	}
	if err != nil {
		return member{}, err
	}
	var picture member
	begun := false
	request := c.change(property, values{exposureMember: strconv.FormatFloat(exposure.Seconds(), 'f', -1, 64)})
	err = c.await(ctx, exposureProperty, c.deadline(exposure), func(news, _ element) (bool, error) {
		// Every client is sent every picture, so one counts only after this request has made the camera busy.
		switch {
		case news.is("setBLOB") && news.Name == pictureProperty && begun && news.value(pictureProperty) != "":
			picture, _ = news.member(pictureProperty)
			return true, nil
		case !news.is("set") || news.Name != exposureProperty:
		case news.State == stateAlert:
			return true, devices.ErrRefused
		case news.State == stateBusy:
			begun = begun || sameExposure(number(news.value(exposureMember)), exposure)
		case news.State == "Idle" && begun:
			return true, fmt.Errorf("%w: the exposure was aborted", devices.ErrRefused)
		}
		return false, nil
	}, request)
	if err != nil && (ctx.Err() != nil || errors.Is(err, devices.ErrNoReply)) {
		c.abort()
	}
	return picture, err
}

// abort does not wait: the next exposure does, and finds any fault.
func (c *Camera) abort() {
	if property, ok := c.property("CCD_ABORT_EXPOSURE"); ok {
		_ = c.send(c.change(property, values{"ABORT": "On"}))
	}
}

func (c *Camera) decode(picture member, asked time.Duration) (*devices.Frame, error) {
	page, err := openPicture(picture)
	if err != nil {
		return nil, err
	}
	info, shape := page.Info(), page.Shape()
	switch {
	case info.Bits != 16:
		return nil, fmt.Errorf("its frames have %d bits: choose its 16-bit format under camera.set", info.Bits)
	case info.Mosaic:
		return nil, errors.New("it has a colour sensor: use a monochrome camera")
	case info.Exposure > 0 && !sameExposure(info.Exposure, asked):
		return nil, fmt.Errorf("its picture was exposed for %g s, not %g s: keep other programs off the camera", info.Exposure, asked.Seconds())
	case c.info.Width != 0 && (shape.Width != c.info.Width || shape.Height != c.info.Height):
		return nil, fmt.Errorf("its picture is %dx%d after %dx%d", shape.Width, shape.Height, c.info.Width, c.info.Height)
	}
	pix, err := counts.Read(page)
	if err != nil {
		return nil, err
	}
	frame := &devices.Frame{Width: shape.Width, Height: shape.Height, Pix: pix, Exposure: asked}
	frame.Saturation = c.clipping.Level(pix, info.Saturation)
	if info.Exposure > 0 {
		frame.Exposure = duration(info.Exposure)
	}
	if c.history.Repeats(frame) {
		return nil, errors.New("it sent an earlier picture again")
	}
	c.info.Width, c.info.Height = shape.Width, shape.Height
	return frame, counts.CheckLevel(frame)
}

func openPicture(picture member) (*fits.Page, error) {
	if picture.Format != ".fits" {
		return nil, fmt.Errorf("its picture is %q: choose plain FITS under camera.set", picture.Format)
	}
	data, err := base64.StdEncoding.DecodeString(strings.ReplaceAll(picture.Value, " ", ""))
	if err != nil {
		return nil, fmt.Errorf("its picture is damaged: %w", err)
	}
	file, err := fits.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, err
	}
	if file.Pages() > 1 {
		return nil, fmt.Errorf("its picture has %d planes: use a monochrome camera", file.Pages())
	}
	return file.Page(0)
}
