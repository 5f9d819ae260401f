package page

var whatIfFigures = map[string]figure{}
