package capture

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"go.yaml.in/yaml/v3"

	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/textfile"
)

// Shoot is a folder of raw frames with its manifest.
type Shoot struct {
	Dir string
	Manifest
}

// Open reads and checks the manifest of a shoot, given its folder or its shoot.yaml.
// An incomplete shoot is returned unchecked, together with [ErrIncomplete].
func Open(path string) (*Shoot, error) {
	dir, manifest := path, filepath.Join(path, ManifestName)
	if info, err := os.Stat(path); err == nil && !info.IsDir() {
		dir, manifest = filepath.Dir(path), path
	}
	text, err := textfile.Read(manifest)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s is not a shoot: %s: %w", path, ManifestName, fs.ErrNotExist)
	}
	if err != nil {
		return nil, err
	}
	m, err := parseManifest(text)
	if err == nil {
		err = (&Shoot{Dir: dir, Manifest: m}).checkPaths()
	}
	if errors.Is(err, ErrIncomplete) {
		return &Shoot{Dir: dir, Manifest: m}, fmt.Errorf("%s: %w", dir, err)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", manifest, err)
	}
	return &Shoot{Dir: dir, Manifest: m}, nil
}

// Name returns the name of the shoot's folder.
func (s *Shoot) Name() string {
	if abs, err := filepath.Abs(s.Dir); err == nil {
		return filepath.Base(abs)
	}
	return filepath.Base(s.Dir)
}

// Save writes the manifest atomically. The files that it names should be written first.
func (s *Shoot) Save() error {
	s.Version = s.neededVersion()
	data, err := yaml.Marshal(s.Manifest)
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(s.Path(ManifestName), data)
}
