<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>local.texture_studio.studio</id>
  <name>Texture Studio</name>
  <summary>Fill holes in pictures, and make textures that tile</summary>
  <metadata_license>MIT</metadata_license>
  <project_license>MIT</project_license>
  <description>
    <p>
      Paint over a scratch, a stain or an object, and watch the texture around it grow in.
      Tune the fill by eye, compare results, and export at the picture's full depth.
    </p>
    <ul>
      <li>Synthesize seamless textures of any size from a sample</li>
      <li>Make a photo or a whole PBR material tileable</li>
      <li>Apply one mask to a folder of film frames</li>
    </ul>
  </description>
  <launchable type="desktop-id">texture-studio.desktop</launchable>
  <provides>
    <binary>texture-studio</binary>
    <mediatype>application/x-texture-studio</mediatype>
  </provides>
  <content_rating type="oars-1.1"/>
</component>
