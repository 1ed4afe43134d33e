package config

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/go-viper/mapstructure/v2"
	"github.com/spf13/pflag"
	"github.com/spf13/viper"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/internal/textfile"
	"github.com/tristim/tristim/internal/yamlfile"
	"github.com/tristim/tristim/warn"
)

// FileName is the name under which the settings are looked for.
const FileName = "tristim.yaml"

const envPrefix = "TRISTIM_"

// Load reads the settings. An empty path takes TRISTIM_CONFIG, or else the first tristim.yaml in the working folder,
// the user's configuration folder and /etc/tristim. flags are the command's, by the key that each sets.
func Load(path string, flags map[string]*pflag.Flag) (*Config, error) {
	c := Default()
	chosen := cmp.Or(path, os.Getenv(envPrefix+"CONFIG"))
	c.File = cmp.Or(chosen, find())
	v := viper.New()
	if c.File != "" {
		if err := readFile(v, c.File); err != nil {
			return nil, err
		}
	}
	c.Warnings = bindEnvironment(v)
	for key, flag := range flags {
		if flag.Changed {
			v.Set(key, flag.Value.String())
		}
	}
	err := decode(v, c)
	if err == nil {
		c.complete()
		err = c.check()
	}
	if err == nil && chosen == "" {
		err = c.checkStrayCommands()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", cmp.Or(c.File, "settings"), err)
	}
	return c, nil
}

func find() string {
	places := []string{FileName}
	if dir, err := os.UserConfigDir(); err == nil {
		places = append(places, filepath.Join(dir, "tristim", FileName))
	}
	for _, place := range append(places, "/etc/tristim/"+FileName) {
		if _, err := os.Stat(place); err == nil {
			return place
		}
	}
	return ""
}

func readFile(v *viper.Viper, path string) error {
	text, err := textfile.Read(path)
	if err != nil {
		return err
	}
	v.SetConfigType("yaml")
	if err := v.ReadConfig(strings.NewReader(yamlfile.Tidy(text))); err != nil {
		return fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	if found := v.GetInt("version"); found > version {
		return fmt.Errorf("%s: version %d is newer than this tristim reads (up to %d): upgrade tristim", path, found, version)
	}
	// Paths in the file are relative to it, unlike those in variables and flags, which are bound later.
	pathKeys := []string{"data", "serve.tls_cert", "serve.tls_key"}
	if strings.EqualFold(v.GetString("radiometer.driver"), "file") {
		pathKeys = append(pathKeys, "radiometer.port")
	}
	if capture.Reflectance(v.GetString("shoot.plate_reflectance")).File() != "" {
		pathKeys = append(pathKeys, "shoot.plate_reflectance")
	}
	for _, key := range pathKeys {
		if os.Getenv(envName(key)) == "" {
			v.Set(key, expand(v.GetString(key), filepath.Dir(path)))
		}
	}
	return nil
}

// bindEnvironment lets TRISTIM_WHEEL_PORT set wheel.port, and so on. It returns a warning for each variable that sets nothing.
func bindEnvironment(v *viper.Viper) (warnings warn.List) {
	known := []string{envPrefix + "CONFIG", envPrefix + "REFERENCE_DATA"}
	for _, key := range keys(reflect.TypeFor[Config](), "") {
		name := envName(key)
		v.MustBindEnv(key, name)
		known = append(known, name)
	}
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, envPrefix) && !slices.Contains(known, name) {
			warnings.Add(warn.Caution("setting-unknown", "%s is not a setting, and is ignored", name))
		}
	}
	return warnings
}

func envName(key string) string {
	return envPrefix + strings.ToUpper(strings.ReplaceAll(key, ".", "_"))
}

// keys lists the dotted keys of a struct's settings.
func keys(t reflect.Type, prefix string) []string {
	return slices.Sorted(maps.Keys(fieldsByKey(t, prefix)))
}

func fieldsByKey(t reflect.Type, prefix string) map[string]reflect.StructField {
	all := map[string]reflect.StructField{}
	for field := range t.Fields() {
		switch name, _, _ := strings.Cut(field.Tag.Get("mapstructure"), ","); {
		case name == "-":
		case name == "":
			maps.Copy(all, fieldsByKey(field.Type, prefix))
		case field.Type.Kind() == reflect.Struct:
			maps.Copy(all, fieldsByKey(field.Type, prefix+name+"."))
		default:
			all[prefix+name] = field
		}
	}
	return all
}

func decode(v *viper.Viper, c *Config) error {
	var seen mapstructure.Metadata
	err := v.Unmarshal(c, viper.DecodeHook(mapstructure.DecodeHookFuncType(convert)), func(d *mapstructure.DecoderConfig) { d.Metadata = &seen })
	if err != nil {
		_, cause, _ := strings.Cut(err.Error(), "\n\n")
		return errors.New(strings.ReplaceAll(cmp.Or(cause, err.Error()), "\n", "; "))
	}
	if len(seen.Unused) > 0 {
		slices.Sort(seen.Unused)
		return fmt.Errorf("unknown key %s: tristim init writes a file that explains every key", strings.Join(seen.Unused, ", "))
	}
	return nil
}

// complete fills in what follows from other settings.
func (c *Config) complete() {
	for _, driver := range []*string{&c.Camera.Driver, &c.Wheel.Driver, &c.Radiometer.Driver} {
		*driver = strings.ToLower(*driver)
	}
	for i := range c.Filters {
		c.Filters[i].Slot = cmp.Or(c.Filters[i].Slot, i+1)
	}
	for i := range c.Charts {
		c.Charts[i].Name = cmp.Or(c.Charts[i].Name, c.Charts[i].Layout)
		c.Charts[i].Reference = expand(c.Charts[i].Reference, filepath.Dir(c.File))
	}
	if c.Data == "" {
		c.Data = "~/tristim-data"
		if c.Simulator.Enabled {
			c.Data = "~/tristim-simulated-data"
		}
	}
	c.Data = expand(c.Data, "")
}

// expand takes either kind of slash and a leading ~, and puts a relative path under dir.
func expand(path, dir string) string {
	path = filepath.FromSlash(strings.ReplaceAll(path, `\`, "/"))
	if rest, ok := strings.CutPrefix(path, "~"+string(filepath.Separator)); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(dir, path)
}
