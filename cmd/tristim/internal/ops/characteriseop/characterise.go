// Package characteriseop measures a camera's response curve and glare on a lamp shoot, and reports on them.
package characteriseop

import (
	"context"
	"os"
	"path/filepath"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/plots"
	"github.com/tristim/tristim/cmd/tristim/internal/report"
	"github.com/tristim/tristim/warn"
)

// Request asks for a camera file from a lamp shoot.
type Request struct {
	Shoot, Output string
	// Report is an HTML file to write, and Plots a folder for figures, if any.
	Report, Plots string
}

// Result sums up a camera file.
type Result struct {
	File   string `json:"file"`
	Report string `json:"report,omitempty"`
	// Plots are the files that were written.
	Plots  []string `json:"plots,omitempty"`
	Width  int      `json:"width"`
	Height int      `json:"height"`
	ops.CameraSummary
	Warnings       []string  `json:"warnings"`
	WarningDetails warn.List `json:"warning_details"`
}

// Run measures a camera and saves its file.
func Run(ctx context.Context, request Request) (*Result, error) {
	result, _, err := RunForReport(ctx, request)
	return result, err
}

// RunForReport is [Run], which also returns the camera's section for a report that is written elsewhere.
func RunForReport(ctx context.Context, request Request) (*Result, *report.Camera, error) {
	shoot, err := capture.Open(request.Shoot)
	if err != nil {
		return nil, nil, err
	}
	if err := ops.CheckOutputs(ops.ShootFiles(shoot), request.Output, request.Report); err != nil {
		return nil, nil, err
	}
	c, err := linear.Characterise(ctx, shoot)
	if err != nil {
		return nil, nil, err
	}
	result := &Result{
		File:           request.Output,
		Report:         request.Report,
		Width:          c.Width,
		Height:         c.Height,
		CameraSummary:  *ops.SummariseCamera(c),
		Warnings:       c.Warnings.Texts(),
		WarningDetails: append(warn.List{}, c.Warnings...),
	}
	section := report.NewCamera(c)
	if request.Plots != "" {
		result.Plots, err = savePlots(request.Plots, section.Figures)
		if err != nil {
			return nil, nil, err
		}
	}
	if request.Report != "" {
		page := report.Page{Title: "Camera measured on " + c.Shoot, Simulated: c.Simulated, Camera: section}
		if err := page.Write(request.Report); err != nil {
			return nil, nil, err
		}
	}
	return result, section, c.Save(request.Output)
}

func savePlots(dir string, figures []*plots.Figure) (files []string, err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	for _, figure := range figures {
		for _, extension := range []string{".svg", ".png", ".pdf"} {
			path := filepath.Join(dir, figure.Name+extension)
			if err := figure.Save(path); err != nil {
				return nil, err
			}
			files = append(files, path)
		}
	}
	return files, nil
}
