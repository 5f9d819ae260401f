package initiator

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
)

const form = "write fix://SENDER@HOST:PORT/TARGET, with your CompID and the venue's"

// Address is where a session is, and what its Logon says.
type Address struct {
	Host                 string // with the port
	Sender, Target       string
	SenderSub, TargetSub string
	Username             string
	BeginString          string
	ApplVerID            string // under FIXT.1.1
	PasswordTag          int
	Heartbeat            time.Duration
	// Reset starts both sides' numbers again at the first logon.
	Reset bool
}

var applVerIDs = map[string]string{"5.0": "7", "5.0sp1": "8", "5.0sp2": "9"}

// ParseAddress reads fix://SENDER@HOST:PORT/TARGET?SETTING=VALUE. Its errors
// do not repeat the text, in which a password may have been put.
func ParseAddress(text string) (Address, error) {
	u, err := url.Parse(text)
	if err != nil || u.Scheme != "fix" || u.User.Username() == "" || u.Hostname() == "" || u.Port() == "" {
		return Address{}, errors.New("that is no FIX address: " + form)
	}
	settings, err := url.ParseQuery(u.RawQuery)
	if err != nil {
		return Address{}, errors.New("a FIX address's settings are written ?name=value&name=value")
	}
	if _, has := u.User.Password(); has || settings.Has("password") {
		return Address{}, errors.New("other users can see a password on the command line: take it out of the address, " +
			"and set NACRE_FIX_PASSWORD or NACRE_FIX_PASSWORD_FILE")
	}
	a := Address{
		Host: u.Host, Sender: u.User.Username(), Target: cmp.Or(strings.Trim(u.Path, "/"), "Pearl"),
		BeginString: "FIX.4.2", PasswordTag: 554, Heartbeat: 30 * time.Second,
	}
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		if err := a.set(name, settings.Get(name)); err != nil {
			return Address{}, fmt.Errorf("in the FIX address, %w", err)
		}
	}
	if strings.ContainsFunc(a.Sender+a.Target+a.SenderSub+a.TargetSub+a.Username, unicode.IsControl) {
		return Address{}, errors.New("a name in the FIX address has a control character; take it out")
	}
	return a, nil
}

func (a *Address) set(name, value string) (err error) {
	switch name {
	case "sender_sub":
		a.SenderSub = value
	case "target_sub":
		a.TargetSub = value
	case "username":
		a.Username = value
	case "version":
		if id, ok := applVerIDs[strings.ToLower(value)]; ok {
			a.BeginString, a.ApplVerID = "FIXT.1.1", id
		} else if a.BeginString = "FIX." + value; !slices.Contains([]string{"4.0", "4.1", "4.2", "4.3", "4.4"}, value) {
			return errors.New("version must be one of 4.0 to 4.4, 5.0, 5.0sp1 and 5.0sp2")
		}
	case "heartbeat":
		seconds, err := strconv.Atoi(value)
		if err != nil || seconds < 1 || seconds > 3600 {
			return errors.New("heartbeat must be 1 to 3600 seconds")
		}
		a.Heartbeat = time.Duration(seconds) * time.Second
	case "password_tag":
		if a.PasswordTag, _ = strconv.Atoi(value); a.PasswordTag != 554 && a.PasswordTag != 96 {
			return errors.New("password_tag must be 554 (Password) or 96 (RawData)")
		}
	case "reset":
		if a.Reset, err = strconv.ParseBool(value); err != nil {
			return errors.New("reset must be true or false")
		}
	default:
		return fmt.Errorf("%q is no setting; use version, heartbeat, sender_sub, target_sub, username, password_tag or reset", name)
	}
	return nil
}

// String names the session, without its settings.
func (a *Address) String() string {
	return (&url.URL{Scheme: "fix", User: url.User(a.Sender), Host: a.Host, Path: "/" + a.Target}).String()
}
