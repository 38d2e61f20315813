"""Reads bills of materials, function trees and matrices, for the one import preview."""
