package foi

import _ "embed" // for the dictionary

//go:embed dictionary.xml
var dictionary string

// Dictionary returns the data dictionary of both interfaces, in QuickFIX's XML format.
func Dictionary() string { return dictionary }
