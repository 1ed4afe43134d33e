package statsop

import (
	"errors"
	"os"
	"path/filepath"
	"strconv"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/plots"
	"github.com/tristim/tristim/internal/textfile"
)

// writePlots writes the figures and tables of one image or two, if they are wanted.
func (q Request) writePlots(results ...*Result) error {
	if q.Plots == "" {
		return nil
	}
	if err := os.MkdirAll(q.Plots, 0o777); err != nil {
		return err
	}
	var errs []error
	for _, figure := range statsFigures(results) {
		for _, format := range ops.OrDefault(q.PlotFormats, "svg", "png", "pdf") {
			errs = append(errs, figure.Save(filepath.Join(q.Plots, figure.Name+"."+format)))
		}
	}
	return errors.Join(append(errs,
		ops.WriteCSV(filepath.Join(q.Plots, "histograms.csv"), histogramTable(results)),
		ops.WriteCSV(filepath.Join(q.Plots, "autocorrelation.csv"), autocorrelationTable(results)),
		ops.WriteCSV(filepath.Join(q.Plots, "moments.csv"), momentTable(results)))...)
}

// statsFigures draws two images of one kind together, and others apart under the prefixes a- and b-.
func statsFigures(results []*Result) (figures []*plots.Figure) {
	if len(results) == 2 && !results[0].sameKind(results[1]) {
		for i, prefix := range []string{"a-", "b-"} {
			for _, figure := range statsFigures(results[i : i+1]) {
				figure.Name = prefix + figure.Name
				figures = append(figures, figure)
			}
		}
		return figures
	}
	for c, channel := range results[0].Channels {
		var images []plots.ChannelStatistics
		for i, r := range results {
			name := ops.Stem(r.File)
			if len(results) > 1 {
				name = string(rune('A'+i)) + ": " + name
			}
			images = append(images, plots.ChannelStatistics{Image: name, Result: r.Result, Channel: c})
		}
		figures = append(figures, plots.Histogram(channel, results[0].Unit, images), plots.Autocorrelation(channel, images))
	}
	return figures
}

// statsRow begins a row with its file and channel. Numbers keep all their digits, and nil is an empty cell.
func (r *Result) statsRow(channel int, numbers ...*float64) []string {
	row := []string{textfile.CSVCell(r.File), r.Channels[channel]}
	for _, v := range numbers {
		cell := ""
		if v != nil {
			cell = strconv.FormatFloat(*v, 'f', -1, 64)
		}
		row = append(row, cell)
	}
	return row
}

func histogramTable(results []*Result) [][]string {
	rows := [][]string{{"file", "channel", "from", "to", "count"}}
	for _, r := range results {
		for c, h := range r.Histograms {
			for bin, count := range h.Counts {
				rows = append(rows, r.statsRow(c, new(h.Edge(bin)), new(h.Edge(bin+1)), new(float64(count))))
			}
		}
	}
	return rows
}

func autocorrelationTable(results []*Result) [][]string {
	rows := [][]string{{"file", "channel", "lag", "horizontal", "vertical"}}
	for _, r := range results {
		for c, horizontal := range r.Autocorrelation.Horizontal {
			for lag, v := range horizontal {
				rows = append(rows, r.statsRow(c, new(float64(lag)), v, r.Autocorrelation.Vertical[c][lag]))
			}
		}
	}
	return rows
}

func momentTable(results []*Result) [][]string {
	channels := max(len(results[0].Channels), len(results[len(results)-1].Channels))
	header := []string{"file", "channel", "mean", "min", "max"}
	for c := range channels {
		header = append(header, "covariance_"+strconv.Itoa(c+1))
	}
	rows := [][]string{header}
	for _, r := range results {
		for c, covariances := range r.Covariance {
			numbers := make([]*float64, 3+channels)
			numbers[0], numbers[1], numbers[2] = &r.Mean[c], &r.Min[c], &r.Max[c]
			for j := range covariances {
				numbers[3+j] = &covariances[j]
			}
			rows = append(rows, r.statsRow(c, numbers...))
		}
	}
	return rows
}
