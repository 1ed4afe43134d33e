package configs

import _ "embed"

// ExampleFilm is the text of film/example.yaml, an illustrative film whose curves are made up.
//
//go:embed film/example.yaml
var ExampleFilm string
