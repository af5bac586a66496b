<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-texture-studio">
    <comment>Texture Studio project</comment>
    <sub-class-of type="application/zip"/>
    <icon name="texture-studio"/>
    <glob pattern="*.texstudio"/>
  </mime-type>
</mime-info>
