package capture

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// windowsRoot matches the start of a path on a Windows drive or share, once its slashes are turned.
var windowsRoot = regexp.MustCompile(`^([A-Za-z]:|/)/`)

// Path returns the path of a file that the manifest names, with either kind of slash. For a shoot that was
// written on Windows, a name that is not found is looked for in any letter case, and a path on a drive by its
// longest ending that is in the shoot's folder.
func (s *Shoot) Path(name string) string {
	name = strings.ReplaceAll(name, `\`, "/")
	plain := filepath.FromSlash(name)
	if !filepath.IsAbs(plain) {
		plain = filepath.Join(s.Dir, plain)
	}
	onDrive := windowsRoot.MatchString(name)
	if _, err := os.Lstat(plain); err == nil || path.IsAbs(name) && !onDrive {
		return plain
	}
	for parts := strings.Split(path.Clean(name), "/"); len(parts) > 0; parts = parts[1:] {
		if found, ok := findInAnyCase(s.Dir, parts); ok {
			return found
		}
		if !onDrive {
			break
		}
	}
	return plain
}

func findInAnyCase(dir string, parts []string) (string, bool) {
	for _, part := range parts {
		entries, _ := os.ReadDir(dir) // what cannot be listed holds nothing
		entries = slices.DeleteFunc(entries, func(e os.DirEntry) bool { return !strings.EqualFold(e.Name(), part) })
		if len(entries) != 1 {
			return "", false
		}
		dir = filepath.Join(dir, entries[0].Name())
	}
	return dir, true
}

// checkPaths refuses different names that lead to one file only because their folders are not here.
func (s *Shoot) checkPaths() error {
	plain := func(name string) string { return strings.ToLower(path.Clean(strings.ReplaceAll(name, `\`, "/"))) }
	names := map[string]string{}
	for _, name := range s.Files() {
		file := s.Path(name)
		other, seen := names[file]
		if seen && plain(other) != plain(name) {
			return fmt.Errorf("%s and %s both lead to %s: give paths relative to the shoot", other, name, file)
		}
		names[file] = name
	}
	return nil
}
