package station

import (
	"context"
	"errors"
	"io/fs"
	"slices"
	"time"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/calibrateop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/verifyop"
	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/jsonfile"
	"github.com/tristim/tristim/warn"
)

// currentName is the file, among the calibrations, that names the current one.
const currentName, currentVersion = "current", 1

type currentFile struct {
	Version int    `json:"version"`
	Name    string `json:"name"`
}

// ErrNoCalibration says that the data folder has no current calibration.
var ErrNoCalibration = errors.New("there is no current calibration: make one with tristim shoot --charts")

// Current returns the name of the current calibration.
func (f Folder) Current() (string, error) {
	current, err := jsonfile.Read[currentFile](f.Path(Calibrations, currentName), "pointer to a calibration", currentVersion)
	if errors.Is(err, fs.ErrNotExist) {
		return "", ErrNoCalibration
	}
	if err != nil {
		return "", err
	}
	return current.Name, CheckName(current.Name)
}

// calibrationPath returns the file of a calibration in the history; "" is the current one.
func (f Folder) calibrationPath(name string) (path string, err error) {
	if name == "" {
		if name, err = f.Current(); err != nil {
			return "", err
		}
	}
	return f.Path(Calibrations, name+".json"), CheckName(name)
}

// UseCalibration makes a calibration of the history the current one.
func (f Folder) UseCalibration(name string) error {
	if err := CheckName(name); err != nil {
		return err
	}
	if _, err := f.LoadCalibration(name); err != nil {
		return err
	}
	return atomicfile.WriteJSON(f.Path(Calibrations, currentName), currentFile{Version: currentVersion, Name: name})
}

// Acceptance says when a new calibration becomes the current one.
type Acceptance int

// The acceptances.
const (
	// AcceptUnlessWorse keeps a passing calibration before a failing one, and one without serious warnings before one with them.
	AcceptUnlessWorse Acceptance = iota
	AcceptNever
	AcceptAlways
)

// Calibrate adds a calibration on one of the folder's shoots to the history.
// It uses the kept characterisation of the camera, if that suits the shoot.
func (f Folder) Calibrate(
	ctx context.Context, shootName string, request calibrateop.Request, accept Acceptance,
) (*calibrateop.Result, error) {
	shoot, err := f.openShoot(shootName)
	if err != nil {
		return nil, err
	}
	if request.CameraFile, request.Remarks, err = f.cameraFor(shoot); err != nil {
		return nil, err
	}
	name := f.newName(Calibrations)
	request.Shoot = shoot.Dir
	request.Output, request.Report = f.Path(Calibrations, name+".json"), f.Path(Calibrations, name+".html")
	result, err := calibrateop.Run(ctx, request)
	if err != nil {
		return nil, err
	}
	result.Name = name
	switch {
	case accept == AcceptNever:
	case accept == AcceptUnlessWorse && f.currentIsBetter(result):
		result.Warn(warn.Caution("calibration-not-current", "the current calibration is better than this one, and stays in use: "+
			"to use this one all the same, run tristim calibrations use %s", name))
	default:
		result.Current = true
		err = f.UseCalibration(name)
	}
	return result, err
}

func (f Folder) currentIsBetter(result *calibrateop.Result) bool {
	current, err := f.LoadCalibration("")
	if err != nil || !current.Passes() {
		return false
	}
	isSound := func(warnings warn.List) bool { return len(warnings.Only(warn.LevelSerious)) == 0 }
	return !result.Pass || isSound(current.AllWarnings()) && !isSound(result.WarningDetails)
}

// Verify checks a calibration against one of the folder's chart shoots. An empty calibration is the current one.
func (f Folder) Verify(ctx context.Context, shoot, calibration string, tolerance float64) (*verifyop.Result, error) {
	dir, path, err := f.shootAndCalibration(shoot, calibration)
	if err != nil {
		return nil, err
	}
	return verifyop.Run(ctx, verifyop.Request{Shoot: dir, Calibration: path, Tolerance: tolerance})
}

func (f Folder) shootAndCalibration(shoot, calibration string) (dir, path string, err error) {
	opened, err := f.openShoot(shoot)
	if err != nil {
		return "", "", err
	}
	path, err = f.calibrationPath(calibration)
	return opened.Dir, path, err
}

// LoadCalibration reads a calibration of the history.
func (f Folder) LoadCalibration(name string) (*calibrate.Calibration, error) {
	path, err := f.calibrationPath(name)
	if err != nil {
		return nil, err
	}
	return calibrate.Load(path)
}

// DiscardCalibration takes a calibration out of the history. Its file stays, under another extension.
func (f Folder) DiscardCalibration(name string) error {
	if current, _ := f.Current(); name == current {
		return ops.Invalid(errors.New("the current calibration cannot be discarded: choose another first"))
	}
	if err := CheckName(name); err != nil {
		return err
	}
	return atomicfile.Rename(f.Path(Calibrations, name+".json"), f.Path(Calibrations, name+discardedSuffix))
}

// CalibrationSummary is one calibration of the history.
type CalibrationSummary struct {
	Name           string            `json:"name"`
	Date           time.Time         `json:"date"`
	Shoot          string            `json:"shoot"`
	Fit            calibrate.Method  `json:"fit"`
	Current        bool              `json:"current"`
	Errors         calibrate.Errors  `json:"errors"`
	CrossValidated *calibrate.Errors `json:"cross_validated"`
	// Drift is how differently the one before sees the same patches; nil if they cannot be compared.
	Drift *calibrate.Drift `json:"drift"`
	// Luminance is the white's.
	Luminance float64 `json:"luminance"`
	// Verdict is pass, fail or damaged. A damaged calibration has a Problem, and its figures mean nothing.
	Verdict string `json:"verdict" enum:"pass,fail,damaged"`
	Problem string `json:"problem,omitempty"`
	warn.Log
}

// History lists the calibrations, oldest first. A current one whose file is lost is among them.
func (f Folder) History() []CalibrationSummary {
	current, _ := f.Current() // with none, no entry is marked
	history := []CalibrationSummary{}
	var previous *calibrate.Calibration
	names := f.List(Calibrations, ".json")
	if CheckName(current) == nil && !slices.Contains(names, current) {
		names = append(names, current)
		slices.Sort(names)
	}
	for _, name := range names {
		c, err := f.LoadCalibration(name)
		if err != nil {
			history = append(history, CalibrationSummary{
				Name:    name,
				Current: name == current,
				Verdict: "damaged",
				Problem: err.Error(),
				Log:     warn.NewLog(),
			})
			continue
		}
		entry := CalibrationSummary{
			Name:           name,
			Date:           c.Date,
			Shoot:          c.Shoot,
			Fit:            c.Fit,
			Current:        name == current,
			Errors:         c.Errors,
			CrossValidated: c.CrossValidated,
			Luminance:      c.Light.White[1],
			Verdict:        "fail",
			Log:            warn.NewLog(c.AllWarnings()...),
		}
		if c.Passes() {
			entry.Verdict = "pass"
		}
		if previous != nil {
			entry.Drift = c.DriftFrom(previous)
		}
		history, previous = append(history, entry), c
	}
	return history
}
