// Package libraw reads a still camera's RAW file as the counts of its sensor, through LibRaw's programs
// unprocessed_raw and raw-identify. There is no demosaicing, white balance, gamma, scaling, black subtraction or
// rotation. LibRaw undoes a maker's compression curve, and the masked borders are cropped.
//
// It was checked with LibRaw 0.20.2 on synthetic DNG files, and on no file from a real camera.
package libraw

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/tristim/tristim/raster"
)

const (
	unpacker   = "unprocessed_raw"
	identifier = "raw-identify"
	// copyName is what the programs know the file as, whatever its own name.
	copyName = "frame.raw"
)

// ErrNotInstalled means that LibRaw's programs are not on the PATH.
var ErrNotInstalled = errors.New("LibRaw's programs are not installed")

// Image is the visible area of a sensor, row by row.
type Image struct {
	Width, Height int
	Pix           []uint16
	// Black is the mean count in darkness that the file states, or 0.
	Black float64
	// Saturation is the count at which the file says that the sensor clips or stops being linear, or 0.
	Saturation uint16
	// Bits is the depth of the counts, or 0 if unknown. The sensor may clip below its top.
	Bits int
	// Exposure is 0 if unknown. LibRaw rounds the seconds, or below 1 s their reciprocal, to one decimal place.
	Exposure time.Duration
	// ISO is 0 if unknown.
	ISO float64
	// Mosaic is set if the file says that the sensor has a pattern of colour filters.
	Mosaic bool
	// Pattern is the colours of a mosaic's first two by two pixels, row by row, such as RGGB. It is [LargerPattern]
	// for a mosaic that does not repeat them.
	Pattern string
	// ColourBlack is Black for the red, the green and the blue pixels of a Bayer pattern.
	ColourBlack [3]float64
}

// Check returns an error that wraps [ErrNotInstalled] if a program that [Decode] needs is missing.
func Check() error {
	for _, program := range []string{unpacker, identifier} {
		if _, err := exec.LookPath(program); err != nil {
			return fmt.Errorf("%w (%s is not on the PATH): install libraw-bin (Debian, Ubuntu) or LibRaw with its sample programs", ErrNotInstalled, program)
		}
	}
	return nil
}

// Decode reads a RAW file. It works on a temporary copy, because LibRaw writes beside its input.
func Decode(ctx context.Context, path string) (*Image, error) {
	img, err := decodeFile(ctx, path)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	return img, nil
}

func decodeFile(ctx context.Context, path string) (*Image, error) {
	if err := Check(); err != nil {
		return nil, err
	}
	if info, err := os.Stat(path); err != nil {
		return nil, err
	} else if !info.Mode().IsRegular() {
		return nil, errors.New("it is not a file")
	}
	src, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer src.Close()
	return DecodeFrom(ctx, src)
}

// DecodeFrom is [Decode] for a file's contents.
func DecodeFrom(ctx context.Context, src io.Reader) (*Image, error) {
	if err := Check(); err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "tristim-raw-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if err := save(filepath.Join(dir, copyName), src); err != nil {
		return nil, err
	}
	img, err := unpack(ctx, dir)
	if err != nil {
		return nil, err
	}
	if err := describe(ctx, dir, img); err != nil {
		return nil, err
	}
	return img, nil
}

func save(to string, src io.Reader) error {
	dst, err := os.Create(to)
	if err != nil {
		return err
	}
	_, err = io.Copy(dst, src)
	return errors.Join(err, dst.Close())
}

// unpack returns the counts. The program exits with 0 when it fails, and goes on after damaged data, so any
// complaint is taken as failure.
func unpack(ctx context.Context, dir string) (*Image, error) {
	report, complaint, err := run(ctx, dir, unpacker)
	if err != nil {
		return nil, err
	}
	if complaint != "" {
		return nil, fmt.Errorf("LibRaw says %q: the file is damaged, is not RAW, or is from a camera that needs a newer LibRaw", complaint)
	}
	output := filepath.Join(dir, copyName+".pgm")
	if _, err := os.Stat(output); err != nil {
		return nil, errors.New("it does not hold one count a pixel: use the camera's full-size RAW, not small, medium or linear RAW")
	}
	area, err := parseArea(report)
	if err != nil {
		return nil, err
	}
	if err := (raster.Shape{Width: area.sensorWidth, Height: area.sensorHeight, Channels: 1}).Check(); err != nil {
		return nil, err
	}
	pgm, err := os.ReadFile(output)
	if err != nil {
		return nil, err
	}
	return area.crop(pgm)
}

// describe adds what the file says about its counts.
func describe(ctx context.Context, dir string, img *Image) error {
	verbose, _, err := run(ctx, dir, identifier, "-v")
	if err != nil {
		return err
	}
	// LibRaw 0.20 has this one-line form, though its usage omits it. From 0.21 only the file itself can tell the depth.
	brief, _, _ := run(ctx, dir, identifier, "-1")
	img.Black, img.Exposure, img.Bits = parseBlack(verbose), parseExposure(verbose), parseBits(brief)
	img.Saturation, img.Mosaic = parseLinearLimit(verbose), valueOf(verbose, "Filter pattern:") != ""
	img.ISO = parseISO(verbose)
	file, err := os.Open(filepath.Join(dir, copyName))
	if err != nil {
		return err
	}
	defer file.Close()
	if img.Bits == 0 {
		img.Bits = mosaicBits(file)
	}
	describeMosaic(verbose, file, img)
	if white := dngWhiteLevel(file); white > 0 && (img.Saturation == 0 || white < img.Saturation) {
		img.Saturation = white
	}
	return ctx.Err()
}

// run runs a program on the copy in dir.
func run(ctx context.Context, dir, program string, options ...string) (report, complaint string, err error) {
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, program, append(options, copyName)...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "LC_ALL=C")
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &stdout, &stderr, time.Second
	err = cmd.Run()
	complaint = strings.TrimSpace(strings.ReplaceAll(stderr.String(), copyName, "the file"))
	switch {
	case ctx.Err() != nil:
		return "", "", ctx.Err()
	case err != nil:
		return "", "", fmt.Errorf("%s failed (%w) and says %q", program, err, complaint)
	}
	return stdout.String(), complaint, nil
}
