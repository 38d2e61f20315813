"""The pages and files of the two trees and the matrix, its coverage, and the failure modes drafted from it."""
