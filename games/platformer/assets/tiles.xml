<?xml version="1.0" encoding="UTF-8"?>
<tileset version="1.10" name="wood" tilewidth="16" tileheight="16" tilecount="56" columns="8">
 <image source="tiles.png" width="128" height="112"/>
 <tile id="20"><objectgroup draworder="index"><object id="1" x="0" y="0"><polygon points="0,16 16,0 16,16"/></object></objectgroup></tile>
 <tile id="21"><objectgroup draworder="index"><object id="1" x="0" y="0"><polygon points="0,0 16,16 0,16"/></object></objectgroup></tile>
 <tile id="24"><properties><property name="oneWay" type="bool" value="true"/></properties><objectgroup draworder="index"><object id="1" x="0" y="0" width="16" height="6"/></objectgroup></tile>
 <tile id="25"><properties><property name="oneWay" type="bool" value="true"/></properties><objectgroup draworder="index"><object id="1" x="0" y="0" width="16" height="6"/></objectgroup></tile>
 <tile id="26"><properties><property name="oneWay" type="bool" value="true"/></properties><objectgroup draworder="index"><object id="1" x="0" y="0" width="16" height="6"/></objectgroup></tile>
 <tile id="27" type="water"><animation><frame tileid="27" duration="180"/><frame tileid="28" duration="180"/><frame tileid="29" duration="180"/><frame tileid="30" duration="180"/></animation></tile>
 <tile id="31" type="water"></tile>
 <tile id="32" type="thorns"></tile>
</tileset>
