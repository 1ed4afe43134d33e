package station

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/characteriseop"
	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/jsonfile"
	"github.com/tristim/tristim/warn"
)

// keptCameraName is the file, in a rig's store, that names the characterisation which calibrations use.
const keptCameraName, keptCameraVersion = "characterisation.json", 1

// KeptCamera describes the characterisation that the data folder keeps for a rig.
type KeptCamera struct {
	// Name is that of its file and its report among the cameras.
	Name  string    `json:"name"`
	Shoot string    `json:"shoot"`
	Date  time.Time `json:"date"`
}

type keptCameraFile struct {
	Version int `json:"version"`
	KeptCamera
	Setup setup `json:"setup"`
}

// Characterisation is the result of characterising the camera on one of the folder's shoots.
type Characterisation struct {
	// Name is that of its file and its report among the cameras.
	Name string `json:"name"`
	*characteriseop.Result
}

// rigPath returns the folder of what is kept from one shoot to the next. A simulated rig has its own.
func (f Folder) rigPath(simulated bool) string {
	if simulated {
		return filepath.Join(string(f), "simulated-rig")
	}
	return filepath.Join(string(f), "rig")
}

func (f Folder) keptCameraPath(simulated bool) string {
	return filepath.Join(f.rigPath(simulated), keptCameraName)
}

// Characterise measures the camera on one of the folder's lamp shoots, and keeps the result for later calibrations.
// If it fails, the one kept before stays.
func (f Folder) Characterise(ctx context.Context, name string) (*Characterisation, error) {
	shoot, err := f.openShoot(name)
	if err != nil {
		return nil, err
	}
	kept := keptCameraFile{Version: keptCameraVersion}
	if kept.Setup, err = setupOf(shoot); err != nil {
		return nil, err
	}
	if err := errors.Join(f.Create(), os.MkdirAll(f.rigPath(shoot.Simulated), 0o777)); err != nil {
		return nil, err
	}
	kept.KeptCamera = KeptCamera{Name: f.newName(Cameras), Shoot: name, Date: time.Now().UTC().Truncate(time.Second)}
	request := characteriseop.Request{
		Shoot:  shoot.Dir,
		Output: f.Path(Cameras, kept.Name+".json"),
		Report: f.Path(Cameras, kept.Name+".html"),
	}
	result, err := characteriseop.Run(ctx, request)
	if err != nil {
		return nil, err
	}
	if err := atomicfile.WriteJSON(f.keptCameraPath(shoot.Simulated), kept); err != nil {
		return nil, err
	}
	return &Characterisation{Name: kept.Name, Result: result}, nil
}

// readKeptCamera returns nil if the rig has not been characterised.
func (f Folder) readKeptCamera(simulated bool) (*keptCameraFile, error) {
	kept, err := jsonfile.Read[keptCameraFile](f.keptCameraPath(simulated), "pointer to a characterisation", keptCameraVersion)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	return kept, CheckName(kept.Name)
}

// KeptCamera describes the characterisation of the real or the simulated rig; nil if there is none.
func (f Folder) KeptCamera(simulated bool) (*KeptCamera, error) {
	kept, err := f.readKeptCamera(simulated)
	if kept == nil || err != nil {
		return nil, err
	}
	return &kept.KeptCamera, nil
}

// ForgetCamera makes later calibrations do without a characterisation. Its file and its report stay.
func (f Folder) ForgetCamera(simulated bool) error {
	if err := os.Remove(f.keptCameraPath(simulated)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// cameraFor returns the file of the kept characterisation if it suits a shoot, and what the calibration should say of that.
func (f Folder) cameraFor(shoot *capture.Shoot) (path string, remarks warn.List, err error) {
	kept, err := f.readKeptCamera(shoot.Simulated)
	if kept == nil || err != nil {
		return "", nil, err
	}
	now, err := setupOf(shoot)
	if err != nil {
		return "", nil, err
	}
	subject := fmt.Sprintf("the characterisation %s, from shoot %s,", kept.Name, kept.Shoot)
	if change := now.changeFrom(kept.Setup); change != "" {
		remarks.Add(warn.Caution("camera-outdated", "%s was not used, so glare and the sensor's response are not corrected: %s. "+
			"Make a new one with tristim shoot NAME --characterise", subject, change))
		return "", remarks, nil
	}
	if now.Rig == "" || kept.Setup.Rig == "" {
		remarks.Add(warn.Caution("camera-unchecked", "%s was used, but one of the two shoots does not record the camera's settings: "+
			"check that they were the same", subject))
	} else {
		remarks.Add(warn.Note("camera-used", "%s was used", subject))
	}
	return f.Path(Cameras, kept.Name+".json"), remarks, nil
}
