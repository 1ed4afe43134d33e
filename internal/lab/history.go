package lab

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/jsonfile"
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
	if _, err := calibrate.Load(f.Path(Calibrations, name+".json")); err != nil {
		return err
	}
	return atomicfile.WriteJSON(f.Path(Calibrations, currentName), currentFile{currentVersion, name})
}

// Calibrate adds a calibration on one of the folder's shoots to the history, and makes it current if accept is set.
func (f Folder) Calibrate(ctx context.Context, shoot string, request CalibrateRequest, accept bool) (*CalibrateResult, error) {
	if err := CheckName(shoot); err != nil {
		return nil, err
	}
	stamp := time.Now().UTC().Format("20060102-150405")
	name := stamp
	for n := 2; exists(f.Path(Calibrations, name+".json")); n++ {
		name = fmt.Sprint(stamp, "-", n)
	}
	request.Shoot, request.Output, request.Report = f.Path(Shoots, shoot), f.Path(Calibrations, name+".json"), f.Path(Calibrations, name+".html")
	result, err := Calibrate(ctx, request)
	if err != nil {
		return nil, err
	}
	result.Name = name
	if accept {
		err = f.UseCalibration(name)
	}
	return result, err
}

// Develop develops one of the folder's shoots into its images. An empty calibration is the current one.
func (f Folder) Develop(ctx context.Context, shoot, calibration string) (*DevelopResult, error) {
	path, err := f.calibrationPath(calibration)
	if err = errors.Join(CheckName(shoot), err); err != nil {
		return nil, err
	}
	return Develop(ctx, DevelopRequest{Shoot: f.Path(Shoots, shoot), Calibration: path, Output: f.Path(Images, shoot+".tif")})
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
