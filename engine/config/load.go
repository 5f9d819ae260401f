package config

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/nacre-markets/nacre/internal/textfile"
)

// Load reads a file over the defaults. With no path it returns the defaults.
func Load(path string) (*Config, error) {
	c := new(Config)
	if err := decode("the built-in configuration", []byte(defaults), c); err != nil || path == "" {
		return c, err
	}
	text, err := textfile.ReadAll(path, sizeMax)
	if err != nil {
		return nil, err
	}
	if text, err = respell(path, text); err != nil {
		return nil, err
	}
	builtIn := *c
	c.Fees, c.Underlyings, c.Members, c.Firms, c.RPM = nil, nil, nil, nil, nil
	err = decode(path, text, c)
	if c.Version > version {
		return nil, fmt.Errorf("%s is version %d, and this Nacre reads version %d: upgrade Nacre", path, c.Version, version)
	} else if err != nil {
		return nil, err
	}
	c.keepFees(builtIn.Fees)
	if c.Underlyings == nil {
		c.Underlyings = builtIn.Underlyings
	}
	if c.Members == nil {
		c.Members = builtIn.Members
		// The built-in limits name the built-in members, so they go when those do.
		if c.Firms == nil {
			c.Firms = builtIn.Firms
		}
		if c.RPM == nil {
			c.RPM = builtIn.RPM
		}
	}
	if c.Listings != "" && !filepath.IsAbs(c.Listings) {
		c.Listings = filepath.Join(filepath.Dir(path), c.Listings)
	}
	c.tidy()
	if fault := c.check(); fault != nil {
		return nil, fmt.Errorf("%s%s: %s %s", path, lineOf(text, fault.key), fault.key, fault.cause)
	}
	return c, nil
}

func decode(path string, text []byte, c *Config) error {
	file := struct {
		*Config
		Surveillance map[string]any
	}{Config: c}
	err := toml.NewDecoder(bytes.NewReader(text)).DisallowUnknownFields().Decode(&file)
	var unknown *toml.StrictMissingError
	var malformed *toml.DecodeError
	switch {
	case errors.As(err, &unknown):
		line, _ := unknown.Errors[0].Position()
		return fmt.Errorf("%s:%d: there is no key %q; `nacre init` writes a file with every key",
			path, line, strings.Join(unknown.Errors[0].Key(), "."))
	case errors.As(err, &malformed):
		line, _ := malformed.Position()
		return fmt.Errorf("%s:%d: %s", path, line, explain(malformed, text))
	case err != nil:
		// The decoder gives no place for a number that a field refuses, but the cause quotes it.
		quoted, _ := strconv.QuotedPrefix(err.Error())
		return fmt.Errorf("%s%s: %w", path, lineOf(text, "="+strings.Trim(quoted, `"`)), err)
	}
	return c.Surveillance.read(path, text, file.Surveillance)
}

var wrongType = regexp.MustCompile(`cannot (?:decode|store) (?:TOML )?(.+?) in.* of type (\S+)`)

// explain words a decoding error without Go's type names.
func explain(err *toml.DecodeError, text []byte) string {
	cause := strings.TrimPrefix(err.Error(), "toml: ")
	if found := wrongType.FindStringSubmatch(cause); found != nil {
		want := map[string]string{"int": "a whole number", "uint32": "a whole number", "market.Qty": "a whole number",
			"float64": "a number", "bool": "true or false", "string": "text in quotes"}
		return fmt.Sprintf("found a value of type %s where %s belongs", found[1], cmp.Or(want[found[2]], "another kind"))
	}
	number, _ := err.Position()
	line := strings.TrimSpace(strings.Split(string(text), "\n")[number-1])
	switch {
	case line != "" && !strings.ContainsAny(line, `=[]{}"'`):
		return textfile.Quote(line) + " is not a setting; put # before a title or remark, and write a setting as key = value"
	case strings.HasSuffix(cause, "at start of value"):
		return "the value is not a number, a date, true or false; put text in quotes"
	}
	return cause
}
