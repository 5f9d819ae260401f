package client

import (
	"encoding/json"
	"fmt"
	"os"
)

// Port is an entry in the ready file of `nacre serve`. Dial needs only Addr,
// Username and ComputerID, and DialEquities Engines too; the rest is for choosing a port.
type Port struct {
	Venue       string   `json:"venue"`
	Protocol    string   `json:"protocol"`
	Type        string   `json:"type"`
	Engine      int      `json:"engine"`
	Addr        string   `json:"addr"`
	Backup      bool     `json:"backup"`
	Firm        string   `json:"firm"`
	Role        string   `json:"role"`
	MPIDs       []string `json:"mpids"`
	Username    string   `json:"username"`
	ComputerID  string   `json:"computer_id"`
	AppProtocol string   `json:"app_protocol"` // the latest version if empty
	Engines     int      `json:"engines"`      // how many a Pearl Equities port reaches
}

// ReadPorts returns the Pearl Options MEO ports in a ready file, in its order.
func ReadPorts(readyFile string) ([]Port, error) { return readPorts(readyFile, "pearl-options") }

// ReadEquitiesPorts is ReadPorts for Pearl Equities.
func ReadEquitiesPorts(readyFile string) ([]Port, error) {
	return readPorts(readyFile, "pearl-equities")
}

func readPorts(readyFile, venue string) ([]Port, error) {
	text, err := os.ReadFile(readyFile)
	if err != nil {
		return nil, fmt.Errorf("%w: `nacre serve --ready-file %s` writes it once it is listening", err, readyFile)
	}
	var ready struct {
		Ports []Port `json:"ports"`
	}
	if err := json.Unmarshal(text, &ready); err != nil {
		return nil, fmt.Errorf("%s is not a ready file of `nacre serve`: %w", readyFile, err)
	}
	var ports []Port
	for _, p := range ready.Ports {
		if p.Venue == venue && p.Protocol == "meo" {
			ports = append(ports, p)
		}
	}
	if len(ports) == 0 {
		return nil, fmt.Errorf("%s lists no MEO port of %s: give the file that `nacre serve --ready-file` wrote", readyFile, venue)
	}
	return ports, nil
}
