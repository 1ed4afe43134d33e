// Package yamlfile decodes users' YAML strictly, with errors in the file's own terms.
package yamlfile

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// DecodeVersioned decodes a document whose version key is at most newest. Keys may be in any letter case;
// one that the target has no field for is an error.
func DecodeVersioned[T any](text string, newest int, target *T) error {
	var root yaml.Node
	if err := yaml.Unmarshal([]byte(Tidy(text)), &root); err != nil {
		return plain(err)
	}
	if len(root.Content) == 0 || root.Content[0].Kind != yaml.MappingNode {
		return errors.New("the file holds no keys and values")
	}
	document := root.Content[0]
	if err := checkVersion(document, newest); err != nil {
		return err
	}
	if err := checkKeys(document, reflect.TypeFor[T]()); err != nil {
		return err
	}
	return plain(document.Decode(target))
}

func checkVersion(document *yaml.Node, newest int) error {
	for pair := range slices.Chunk(document.Content, 2) {
		if !strings.EqualFold(pair[0].Value, "version") {
			continue
		}
		var version int
		unquote(pair[1])
		if err := pair[1].Decode(&version); err != nil || version < 1 {
			return fmt.Errorf("line %d: %q is not a version: write version: %d", pair[1].Line, pair[1].Value, newest)
		}
		if version > newest {
			return fmt.Errorf("version %d is newer than this tristim reads (up to %d): upgrade tristim", version, newest)
		}
		return nil
	}
	return fmt.Errorf("the version is missing: begin the file with version: %d", newest)
}

// checkKeys lowers the case of every key below node that names a field of t, and refuses the others.
func checkKeys(node *yaml.Node, t reflect.Type) error {
	if kind := t.Kind(); kind == reflect.Int || kind == reflect.Float64 || kind == reflect.Bool {
		unquote(node)
	}
	switch {
	case t.Kind() == reflect.Pointer:
		return checkKeys(node, t.Elem())
	case t.Kind() == reflect.Array && node.Kind == yaml.SequenceNode && len(node.Content) != t.Len():
		return fmt.Errorf("line %d: expected %d values in brackets, found %d", node.Line, t.Len(), len(node.Content))
	case t.Kind() == reflect.Int && node.Tag == "!!float":
		return checkWhole(node)
	case (t.Kind() == reflect.Slice || t.Kind() == reflect.Array) && node.Kind == yaml.SequenceNode:
		for _, item := range node.Content {
			if err := checkKeys(item, t.Elem()); err != nil {
				return err
			}
		}
	case t.Kind() == reflect.Struct && node.Kind == yaml.MappingNode:
		return checkFields(node, t)
	}
	return nil
}

// unquote lets a number that is written as text be read as a number.
func unquote(node *yaml.Node) {
	if node.Kind == yaml.ScalarNode {
		node.Style, node.Tag = 0, ""
		node.Tag = node.ShortTag()
	}
}

func checkWhole(node *yaml.Node) error {
	var v float64
	if err := node.Decode(&v); err != nil || v != float64(int(v)) {
		return fmt.Errorf("line %d: %s is not a whole number", node.Line, node.Value)
	}
	return nil
}

func checkFields(node *yaml.Node, t reflect.Type) error {
	fields := map[string]reflect.Type{}
	for field := range t.Fields() {
		if name, _, _ := strings.Cut(field.Tag.Get("yaml"), ","); name != "" && name != "-" {
			fields[name] = field.Type
		}
	}
	for pair := range slices.Chunk(node.Content, 2) {
		key := pair[0]
		fieldType, known := fields[strings.ToLower(key.Value)]
		if !known {
			return fmt.Errorf("line %d: unknown key %q: the keys here are %s",
				key.Line, key.Value, strings.Join(slices.Sorted(maps.Keys(fields)), ", "))
		}
		key.Value = strings.ToLower(key.Value)
		if err := checkKeys(pair[1], fieldType); err != nil {
			return err
		}
	}
	return nil
}

func plain(err error) error {
	if err == nil {
		return nil
	}
	if typeErr, ok := errors.AsType[*yaml.TypeError](err); ok {
		return errors.New(strings.Join(typeErr.Errors, "; "))
	}
	return errors.New(strings.TrimPrefix(err.Error(), "yaml: "))
}
