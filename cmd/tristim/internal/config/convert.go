package config

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"time"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/sequence"
)

// convert is a decoding hook for the settings that are written more briefly than they are held.
func convert(_, to reflect.Type, value any) (any, error) {
	text, isText := value.(string)
	switch to {
	case reflect.TypeFor[time.Duration]():
		seconds, err := capture.ParseSeconds(fmt.Sprint(value))
		return seconds.Duration(), err
	case reflect.TypeFor[sequence.Policy]():
		return ParsePolicy(fmt.Sprint(value))
	case reflect.TypeFor[Arguments]():
		return value, checkArguments(value)
	case reflect.TypeFor[capture.Reflectance]():
		reflectance := capture.Reflectance(fmt.Sprint(value))
		return reflectance, reflectance.Check()
	case reflect.TypeFor[Size]():
		return ParseSize(fmt.Sprint(value))
	case reflect.TypeFor[sequence.Filter]():
		if reflect.ValueOf(value).Kind() != reflect.Map {
			return sequence.Filter{Name: strings.TrimSpace(fmt.Sprint(value))}, nil
		}
	}
	if isText && (to.Kind() == reflect.Slice || to.Kind() == reflect.Array) {
		value = strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune("[], ", r) })
	}
	if list := reflect.ValueOf(value); to.Kind() == reflect.Array && list.Kind() == reflect.Slice && list.Len() != to.Len() {
		return nil, fmt.Errorf("expected %d values, found %d", to.Len(), list.Len())
	}
	return value, nil
}

// checkArguments refuses a shell line, and the items that YAML would not pass on as they are written.
func checkArguments(value any) error {
	items, isList := value.([]any)
	if !isList {
		return errors.New(`expected a list in the settings file, such as [./grab, "{output}.tif"], and not a line for a shell`)
	}
	for i, item := range items {
		if _, isText := item.(string); !isText {
			return fmt.Errorf("item %d is not text: put it in quotes", i+1)
		}
	}
	return nil
}
