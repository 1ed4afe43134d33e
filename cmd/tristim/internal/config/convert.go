package config

import (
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
