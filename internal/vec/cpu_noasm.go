//go:build !amd64 || noasm

package vec

func supported() level { return portable }
