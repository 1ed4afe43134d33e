//go:build linux

// Benchmark times whole tristim processes on simulated shoots of the paper's size, side by side with a baseline.
//
//	go run ./cmd/tristim/internal/benchmark [-runs N] [-dir DIR] [-out DIR] [-only TEXT] [-large] [BASELINE COMMAND...]
//
// The baseline is run as COMMAND develop SHOOT MATRIX.txt OUT.tif, and as COMMAND gamut XYZ.tif X,Y,Z.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"text/tabwriter"
)

const width, height = 4160, 3120

type settings struct {
	runs           int
	dir, out, only string
	large          bool
	baseline       []string
}

func main() {
	var s settings
	flag.IntVar(&s.runs, "runs", 5, "runs of each command, after one that warms the cache")
	flag.StringVar(&s.dir, "dir", "", "a folder on disk in which to keep the shoots between calls (default: a temporary one)")
	flag.StringVar(&s.out, "out", "/dev/shm", "where the outputs go: in memory, or the disk would decide the times")
	flag.StringVar(&s.only, "only", "", "time only the rows whose names hold this text")
	flag.BoolVar(&s.large, "large", false, "also time ten times the pixels, which needs 10 GB of disk and 5 GB in -out")
	flag.Parse()
	s.baseline = flag.Args()
	if err := run(context.Background(), s); err != nil {
		fmt.Fprintln(os.Stderr, "benchmark:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, s settings) (err error) {
	if s.dir == "" {
		if s.dir, err = os.MkdirTemp("", "tristim-benchmark"); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(s.dir)) }()
	}
	if s.out, err = os.MkdirTemp(s.out, "tristim-benchmark"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(s.out)) }()
	w, err := prepare(ctx, s.dir, s.large)
	if err != nil {
		return err
	}
	// Linux counts our own peak memory towards each child's, so forget what preparing took.
	debug.FreeOSMemory()
	if err := os.WriteFile("/proc/self/clear_refs", []byte("5"), 0); err != nil {
		return err
	}
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "median of %d\ts\tMiB\tbaseline s\tMiB\tspeed\n", s.runs)
	for i, c := range s.contests(w) {
		if i > 0 && !strings.Contains(c.name, s.only) { // the first makes the images that others read
			continue
		}
		if err := c.run(ctx, s.runs, table); err != nil {
			return err
		}
	}
	if name := "shoot, last frame to XYZ"; strings.Contains(name, s.only) {
		var lag float64
		lag, err = lagOfShoots(ctx, w, s.runs)
		fmt.Fprintf(table, "%s\t%.3f\t\t\t\t\n", name, lag)
	}
	return errors.Join(err, table.Flush())
}

func (s settings) contests(w *work) []contest {
	inMemory := func(name string) string { return filepath.Join(s.out, name) }
	onDisk := func(name string) string { return filepath.Join(s.dir, name) }
	ours := func(args ...string) []string { return append([]string{w.binary}, args...) }
	theirs := func(args ...string) []string {
		if len(s.baseline) == 0 {
			return nil
		}
		return slices.Concat(s.baseline, args)
	}
	develop := func(j job, output string) []string {
		return ours("develop", j.shoot, "--calibration", j.calibration, "-o", output)
	}
	image := inMemory("xyz.tif")
	plain, corrected := develop(w.plain, image), develop(w.lens, inMemory("other.tif"))
	contests := []contest{
		{name: "develop", ours: plain, theirs: theirs("develop", w.plain.shoot, w.matrix, inMemory("baseline.tif"))},
		{
			name:      "develop to disk",
			ours:      develop(w.plain, onDisk("xyz.tif")),
			other:     []string{"dd", "if=" + image, "of=" + onDisk("copy.tif"), "bs=4M", "conv=fsync"},
			otherName: "a synced copy",
		},
		{name: "develop, every correction", ours: corrected, other: plain, otherName: "none"},
		{name: "develop, 7 filters x 3 exposures", ours: develop(w.sevenFilters, inMemory("other.tif")), other: plain, otherName: "3 x 1"},
		{name: "gamut", ours: ours("gamut", image), theirs: theirs("gamut", inMemory("baseline.tif"), w.white)},
		{name: "export --compress-gamut", ours: ours("export", image, "--as", "scid-rgb", "--compress-gamut", "-o", inMemory("rgb.tif"))},
		{name: "stats", ours: ours("stats", image)},
		{name: "calibrate", ours: ours("calibrate", w.charts, "-o", inMemory("again.json"))},
	}
	if !s.large {
		return contests
	}
	const small = "13 megapixels"
	large := inMemory("large.tif")
	return append(contests,
		contest{name: "10 x the pixels: develop, every correction", ours: develop(w.largeLens, large), other: corrected, otherName: small},
		contest{name: "10 x the pixels: develop", ours: develop(w.large, large), other: plain, otherName: small},
		contest{name: "10 x the pixels: gamut", ours: ours("gamut", large), other: ours("gamut", image), otherName: small})
}
