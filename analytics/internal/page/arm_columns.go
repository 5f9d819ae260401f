package page

var armFigures = map[string]figure{}
