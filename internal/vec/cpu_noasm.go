//go:build !(amd64 || arm64) || noasm

package vec

var levelNames = [...]string{"portable"}

func supported() level { return portable }
