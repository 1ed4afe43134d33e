//go:build linux

// Benchmark times whole tristim processes on simulated shoots of the paper's size, side by side with a baseline.
//
//	go run ./cmd/tristim/internal/benchmark [-runs N] [-dir DIR] [-large] [BASELINE COMMAND...]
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
	"slices"
	"strings"
	"text/tabwriter"
)

const width, height = 4160, 3120

func main() {
	runs := flag.Int("runs", 5, "runs of each command, after one that warms the cache")
	dir := flag.String("dir", "", "a folder in which to keep the shoots between calls (default: a temporary one)")
	large := flag.Bool("large", false, "also time ten times the pixels, which needs 6 GB of disk")
	flag.Parse()
	if err := run(context.Background(), *dir, *runs, *large, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "benchmark:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, dir string, runs int, large bool, baseline []string) (err error) {
	if dir == "" {
		if dir, err = os.MkdirTemp("", "tristim-benchmark"); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	}
	w, err := prepare(ctx, dir, large)
	if err != nil {
		return err
	}
	at := func(name string) string { return filepath.Join(dir, name) }
	ours := func(args ...string) []string { return append([]string{w.binary}, args...) }
	theirs := func(args ...string) []string {
		if len(baseline) == 0 {
			return nil
		}
		return slices.Concat(baseline, args)
	}
	develop := ours("develop", w.scene, "--calibration", w.calibration, "-o", at("xyz.tif"))
	contests := []contest{
		{
			name:   "develop",
			ours:   develop,
			theirs: theirs("develop", w.scene, w.matrix, at("baseline.tif")),
		},
		{
			name:  "develop, every correction",
			ours:  ours("develop", w.lensScene, "--calibration", w.lensCalibration, "-o", at("lens.tif")),
			plain: develop,
		},
		{name: "gamut", ours: ours("gamut", at("xyz.tif")), theirs: theirs("gamut", at("baseline.tif"), w.white)},
		{
			name:   "export --compress-gamut",
			ours:   ours("export", at("xyz.tif"), "--as", "scid-rgb", "--compress-gamut", "-o", at("rgb.tif")),
			theirs: nil,
		},
		{name: "stats", ours: ours("stats", at("xyz.tif")), theirs: nil},
		{name: "calibrate", ours: ours("calibrate", w.charts, "-o", at("again.json")), theirs: nil},
	}
	if large {
		contests = append(contests,
			contest{
				name:   "develop, 10 x the pixels",
				ours:   ours("develop", w.largeScene, "--calibration", w.calibration, "-o", at("large.tif")),
				theirs: nil,
			},
			contest{name: "gamut, 10 x the pixels", ours: ours("gamut", at("large.tif")), theirs: nil})
	}
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, strings.Join([]string{"median of " + fmt.Sprint(runs), "s", "MiB", "baseline s", "MiB", "speed"}, "\t"))
	for _, c := range contests {
		if err := c.run(ctx, runs, table); err != nil {
			return err
		}
	}
	lag, err := lagOfShoots(ctx, w, runs)
	fmt.Fprintf(table, "shoot, last frame to XYZ\t%.3f\t\t\t\t\n", lag)
	return errors.Join(err, table.Flush())
}
