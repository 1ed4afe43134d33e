package ops

import (
	"context"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/linear"
)

// OpenShoot opens a shoot and its channels, which the caller closes.
func OpenShoot(ctx context.Context, path string, options linear.Options) (*capture.Shoot, *linear.Channels, error) {
	shoot, err := capture.Open(path)
	if err != nil {
		return nil, nil, err
	}
	channels, err := linear.OpenWith(ctx, shoot, options)
	return shoot, channels, err
}

// MissingFrom lists what a shoot lacks, of darks, flats and the white plate.
func MissingFrom(shoot *capture.Shoot, report linear.Report) []string {
	missing := append([]string{}, report.Missing...)
	plate := shoot.WhitePlate
	switch {
	case plate == nil:
		missing = append(missing, "white plate")
	case plate.Spectrum == "" && plate.XYZ == nil:
		missing = append(missing, "the white plate's measurement")
	}
	return missing
}

// ShootFiles returns the paths of a shoot's manifest and of every file that it names.
func ShootFiles(shoot *capture.Shoot) []string {
	files := []string{shoot.Path(capture.ManifestName)}
	for _, name := range shoot.Files() {
		files = append(files, shoot.Path(name))
	}
	return files
}
