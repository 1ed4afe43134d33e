package gphoto

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/raster/libraw"
)

const (
	// transferTimeout is allowed for saving and fetching a file, and again for decoding it.
	transferTimeout = 90 * time.Second
	staleAdvice     = "turn off bracketing and continuous shooting, keep off the shutter button, and try again"
)

var processedExtensions = []string{".jpg", ".jpeg", ".hif", ".heif", ".heic"}

func (c *Camera) capture(ctx context.Context, exposure time.Duration) (*devices.Frame, error) {
	if c.closed {
		return nil, fmt.Errorf("%w: it was closed", devices.ErrDisconnected)
	}
	if exposure <= 0 {
		return nil, fmt.Errorf("cannot expose for %v: give a positive time", exposure)
	}
	// A new folder holds nothing that could be taken for the frame.
	dir, err := os.MkdirTemp("", "tristim-gphoto-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	chosen := nearest(c.speeds, exposure)
	if err := c.expose(ctx, chosen, dir); err != nil {
		c.shutter.current = "" // unknown, so that the next frame sets it
		return nil, err
	}
	img, err := c.decode(ctx, dir)
	if err != nil {
		return nil, err
	}
	return c.accept(img, chosen)
}

// expose reads the settings back, drops the announcements of earlier pictures, and fetches a new one into dir.
func (c *Camera) expose(ctx context.Context, chosen speed, dir string) error {
	if err := c.set(ctx, &c.shutter, chosen.label); err != nil {
		return err
	}
	wanted := append(slices.Clone(c.held), c.shutter)
	actions := slices.Concat([]string{"--keep", "--filename=%n.%C"}, queries(wanted), []string{"--wait-event=100ms", "--capture-image-and-download"})
	// Long-exposure noise reduction takes as long again as the exposure.
	reply, err := c.program.run(ctx, 2*chosen.time+transferTimeout, dir, actions...)
	if err != nil {
		return err
	}
	return verify(wanted, reply)
}

// decode reads the RAW file in dir, unless it has come before.
func (c *Camera) decode(ctx context.Context, dir string) (*libraw.Image, error) {
	path, err := onlyRaw(dir)
	if err != nil {
		return nil, err
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	digest := sha256.Sum256(data)
	if c.seen[digest] {
		return nil, fmt.Errorf("%w: it sent an earlier picture again: %s", devices.ErrBadReply, wakeAdvice)
	}
	c.seen[digest] = true
	ctx, cancel := context.WithTimeout(ctx, transferTimeout)
	defer cancel()
	img, err := libraw.Decode(ctx, path)
	if err != nil && ctx.Err() == nil && !errors.Is(err, libraw.ErrNotInstalled) {
		return nil, fmt.Errorf("%w: %w", devices.ErrBadReply, err)
	}
	return img, err
}

// onlyRaw returns the one RAW file in dir. A JPEG beside it does no harm.
func onlyRaw(dir string) (string, error) {
	files, err := os.ReadDir(dir)
	if err != nil {
		return "", err
	}
	if len(files) == 0 {
		return "", fmt.Errorf("%w: it sent no picture: check its card, and switch it to manual focus", devices.ErrNoReply)
	}
	raws := slices.DeleteFunc(files, func(file os.DirEntry) bool {
		return slices.Contains(processedExtensions, strings.ToLower(filepath.Ext(file.Name())))
	})
	switch {
	case len(raws) == 0:
		return "", fmt.Errorf("%w: it sent a JPEG or HEIF picture, which is not linear: %s", devices.ErrRefused, rawAdvice)
	case len(raws) > 1:
		return "", fmt.Errorf("%w: it sent %d pictures for one exposure: %s", devices.ErrBadReply, len(raws), staleAdvice)
	}
	return filepath.Join(dir, raws[0].Name()), nil
}

// accept makes a frame of a picture that agrees with the shutter speed and with the frames before it.
func (c *Camera) accept(img *libraw.Image, chosen speed) (*devices.Frame, error) {
	exposure, ok := chosen.confirm(img.Exposure)
	if !ok {
		return nil, fmt.Errorf("%w: its picture was exposed for %v, not %v: %s", devices.ErrBadReply, img.Exposure, chosen.time, staleAdvice)
	}
	if c.info.Width != 0 && (img.Width != c.info.Width || img.Height != c.info.Height) {
		return nil, fmt.Errorf("%w: its picture is %dx%d after %dx%d: restore the camera's image area", devices.ErrBadReply, img.Width, img.Height, c.info.Width, c.info.Height)
	}
	if err := c.checkISO(img.ISO); err != nil {
		return nil, err
	}
	c.info.Width, c.info.Height = img.Width, img.Height
	return &devices.Frame{Width: img.Width, Height: img.Height, Pix: img.Pix, Exposure: c.exact(exposure), Saturation: c.saturation(img)}, nil
}

// checkISO compares what a file states, if anything, with the camera's setting, or else with the first file.
// Some cameras choose their own ISO without a setting that shows it.
func (c *Camera) checkISO(stated float64) error {
	const sameISO = 1.0 / 6 // stops
	c.iso = cmp.Or(c.iso, stated)
	if stated > 0 && math.Abs(math.Log2(stated/c.iso)) > sameISO {
		return fmt.Errorf("%w: its picture was taken at ISO %g, not %g: turn off Auto ISO in the camera's menu, and avoid the extended ISOs",
			devices.ErrRefused, stated, c.iso)
	}
	return nil
}
