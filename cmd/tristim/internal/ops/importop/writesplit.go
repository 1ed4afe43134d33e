package importop

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/tiff"
)

var unsafeInName = regexp.MustCompile(`[^\pL\d.+-]+`)

// splitNames gives each picture a file in the shoot for each of its channels.
type splitNames map[*picture][]string

func (p *Plan) nameSplitFiles(names fileNames) splitNames {
	const longestStem, longestChannel = 44, 16 // characters, which may take four bytes each
	files := splitNames{}
	for _, f := range p.Frames {
		if p.split == nil || files[f.picture] != nil {
			continue
		}
		base := stem(f.Path)
		if f.Page > 0 {
			base += fmt.Sprint("_page", f.Page)
		}
		for _, channel := range p.split.names {
			name := fmt.Sprintf("%.*s_%.*s.tif", longestStem, base, longestChannel, channel)
			files[f.picture] = append(files[f.picture], names.reserve(unsafeInName.ReplaceAllString(name, "_")))
		}
	}
	return files
}

// writeSplit writes the channels of every picture into dir.
func (p *Plan) writeSplit(ctx context.Context, dir string, files splitNames) error {
	written := map[*picture]bool{}
	for _, f := range p.Frames {
		if p.split == nil || written[f.picture] {
			continue
		}
		written[f.picture] = true
		if err := p.split.write(ctx, f, dir, files[f.picture]); err != nil {
			return fmt.Errorf("cannot split %s: %w", f.Path, err)
		}
	}
	return nil
}

// sampleType is the smallest that holds a channel's values exactly. The mean of two greens has halves.
func (s *split) sampleType(pic *picture, channel int) tiff.SampleType {
	switch {
	case pic.info.Float, pic.form == mosaic && pic.bands[s.chosen[channel]].name == "G":
		return tiff.Float32
	case pic.info.MaxValue == math.MaxUint8:
		return tiff.Uint8
	case pic.info.MaxValue == math.MaxUint16:
		return tiff.Uint16
	}
	return tiff.Float32
}

// write reads a picture once, a few rows at a time.
func (s *split) write(ctx context.Context, f Frame, dir string, names []string) (err error) {
	pic := f.picture
	original, err := pic.open(s.chosen)
	if err != nil {
		return err
	}
	defer func() { _ = original.close() }() // it was only read
	source := original.Source
	clip, noData := s.levels.clip, float32(s.levels.saturation)
	if f.Kind.Value == capture.Dark {
		clip, noData = float32(math.Inf(1)), 0
	}
	if pic.form == mosaic {
		source = binned{mosaic: source, pattern: pic.info.Pattern, bottomUp: pic.info.BottomUp, chosen: s.chosen, clip: clip}
	}
	shape := raster.Shape{Width: source.Shape().Width, Height: source.Shape().Height, Channels: 1}
	writers := make([]*tiff.Writer, len(names))
	for channel, name := range names {
		file, createErr := os.Create(filepath.Join(dir, name))
		if createErr != nil {
			return createErr
		}
		defer func() { err = errors.Join(err, file.Sync(), file.Close()) }()
		if writers[channel], err = tiff.NewWriter(file, shape, s.sampleType(pic, channel)); err != nil {
			return err
		}
	}
	if err := deal(ctx, source, writers, noData); err != nil {
		return err
	}
	for channel, writer := range writers {
		origin := fmt.Sprintf("channel %s of %s, %s", s.model.bands[s.chosen[channel]].name, filepath.Base(f.Path), pic.describe())
		if err := writer.Finish(append(isoField(f.Gain.Value), tiff.Text(tiff.TagDescription, origin))...); err != nil {
			return err
		}
	}
	return nil
}

// isoField returns the field that states a gain, or none if that is not an ISO speed which the field can hold.
func isoField(gain capture.Gain) []tiff.Field {
	const tagISOSpeed = 34855
	text, isSpeed := strings.CutPrefix(string(gain), "ISO ")
	speed, err := strconv.ParseUint(text, 10, 16)
	if !isSpeed || err != nil {
		return nil
	}
	return []tiff.Field{tiff.Shorts(tagISOSpeed, uint16(speed))}
}

// deal gives each channel of a source to its writer, with noData for samples that are not numbers.
func deal(ctx context.Context, source raster.Source, writers []*tiff.Writer, noData float32) error {
	var plane []float32
	return eachBand(ctx, source, func(y int, samples []float32) error {
		for channel, writer := range writers {
			plane = plane[:0]
			for i := channel; i < len(samples); i += len(writers) {
				v := samples[i]
				if isMissing(v) {
					v = noData
				}
				plane = append(plane, v)
			}
			if err := writer.WriteRows(y, plane); err != nil {
				return err
			}
		}
		return nil
	})
}
