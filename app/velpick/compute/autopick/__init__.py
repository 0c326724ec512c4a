"""The automatic picker."""
