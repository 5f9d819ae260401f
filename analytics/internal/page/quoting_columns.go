package page

var quotingFigures = map[string]figure{}
