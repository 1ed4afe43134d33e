package ptpsim

import (
	"context"
	"maps"
	"slices"
)

// Operations, responses and events of PTP.
const (
	getDeviceInfo    = 0x1001
	openSession      = 0x1002
	closeSession     = 0x1003
	getStorageIDs    = 0x1004
	getStorageInfo   = 0x1005
	getObjectHandles = 0x1007
	getObjectInfo    = 0x1008
	getObject        = 0x1009
	deleteObject     = 0x100B
	initiateCapture  = 0x100E
	getPropertyDesc  = 0x1014
	getPropertyValue = 0x1015
	setPropertyValue = 0x1016

	done                 = 0x2001
	generalError         = 0x2002
	notSupported         = 0x2005
	invalidHandle        = 0x2009
	propertyNotSupported = 0x200A
	storeFull            = 0x200C
	accessDenied         = 0x200F
	invalidValue         = 0x201C

	objectAdded     = 0x4002
	captureComplete = 0x400D

	maker     = "Tristim"
	storageID = 0x10001
)

// operation is a request with its first parameter, and the integer that was sent with it.
type operation struct {
	code             uint16
	parameter, value uint32
}

// result is a response, its data, and the handle of a picture to announce after it.
type result struct {
	code  uint16
	data  []byte
	added uint32
}

func succeed(fields ...[]byte) result { return result{code: done, data: slices.Concat(fields...)} }

func (s *Server) perform(ctx context.Context, op operation) result {
	switch op.code {
	case openSession:
		if s.fault == LateEvent {
			return result{code: done, added: uint32(len(s.pictures))}
		}
		return succeed()
	case closeSession:
		return succeed()
	case getDeviceInfo:
		return s.deviceInfo()
	case getStorageIDs:
		return succeed(u32(1), u32(storageID))
	case getStorageInfo:
		const removableRAM, hierarchical, readWrite = 4, 2, 0
		return succeed(words(removableRAM, hierarchical, readWrite), u64(1<<32), u64(1<<31), u32(1000), text("Card"), text(""))
	case getObjectHandles:
		handles := s.handles()
		return succeed(u32(uint32(len(handles))), slices.Concat(handles...))
	case getObjectInfo, getObject, deleteObject:
		return s.onPicture(op)
	case initiateCapture:
		return s.capture(ctx)
	case getPropertyDesc, getPropertyValue, setPropertyValue:
		return s.onProperty(op)
	}
	return result{code: notSupported}
}

func (s *Server) deviceInfo() result {
	const version = 100
	var codes []uint16
	for _, p := range slices.Sorted(maps.Keys(properties)) {
		codes = append(codes, uint16(p))
	}
	info := s.camera.Info()
	return succeed(u16(version), u32(0), u16(0), text(""), u16(0), // no vendor extension, standard mode
		array16(getDeviceInfo, openSession, closeSession, getStorageIDs, getStorageInfo, getObjectHandles, getObjectInfo,
			getObject, deleteObject, initiateCapture, getPropertyDesc, getPropertyValue, setPropertyValue),
		array16(objectAdded, captureComplete), array16(codes...),
		array16(formatUndefined, formatJPEG), array16(formatUndefined, formatJPEG),
		text(maker), text(info.Model), text("1.0"), text(info.Serial))
}
