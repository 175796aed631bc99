"""The tables, trees and accounts that the front ends share."""
