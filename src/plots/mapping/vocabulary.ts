/**
 * The words of column headers, by what they mean. They are folded (see `fold`), and `_` joins the words of a phrase.
 * Languages: English, French, Spanish, Portuguese, Indonesian and Malay, Vietnamese, German, Dutch and Italian.
 */
export const VOCABULARY = {
  id: `id ids identifier identification identifiant identificador identificacion identificacao identitas code codes
    codigo cod cd kode kod ma ma_so uid uuid guid key clave kennung codice matricule ident dinh_danh`,
  number: 'no n nr num nro numb number numero nomor nomer nummer so stt sn serial s_n',
  reference: 'ref reference references referencia referensi referenz referenznummer tham_chieu',
  plot: `plot plots parcel parcels parcelle parcelles parcela parcelas parc field champ campo lote lotes talhao gleba
    lahan petak persil bidang blok block bloc thua thua_dat lo lo_dat manh_dat flurstuck parzelle schlag
    perceel appezzamento particella land terreno production_place`,
  farm: `farm farms ferme plantation exploitation finca predio chacra hacienda fazenda propriedade propiedad imovel
    sitio kebun ladang vuon ray trang_trai nong_trai estate site property garden shamba betrieb unidad_productiva`,
  person: `supplier suppliers producer producers farmer farmers grower owner smallholder planter vendor seller
    fournisseur producteur productrice producteurs planteur agriculteur exploitant proprietaire proveedor productor
    productora productores agricultor caficultor propietario dueno titular socio fornecedor produtor produtora
    proprietario petani pekebun pemasok pemilik produsen pembekal penyuplai nong_dan nong_ho chu_ho chu_vuon
    chu_so_huu ho_dan nha_cung_cap nha_cung_ung nha_san_xuat nguoi_san_xuat nguoi_trong ho_san_xuat lieferant erzeuger produzent
    landwirt bauer leverancier producent boer fornitore produttore agricoltore`,
  company: `company cooperative coop cooperativa koperasi societe entreprise empresa perusahaan organisation
    organization organizacion association asociacion associacao exporter operator razon_social razao_social
    raison_sociale cong_ty hop_tac_xa htx firma kelompok kelompok_tani`,
  facility: `facility mill factory warehouse refinery plant sawmill slaughterhouse silo usine entrepot huilerie scierie
    molino fabrica planta extractora almacen bodega aserradero usina armazem frigorifico serraria pabrik pks gudang
    kilang nha_may kho muhle fabrik uml`,
  home: `home house household homestead residence family office maison menage famille casa hogar vivienda familia
    residencia rumah keluarga nha_o`,
  name: `name names nom noms nombre nombres nome nama ten ho_ten ho_va_ten naam full_name label title libelle
    nom_et_prenoms nom_et_prenom nom_prenoms nombres_y_apellidos nombre_y_apellido`,
  area: `area areas size surface superficie superficies sup luas luasan keluasan dien_tich dientich flache flaeche
    oppervlakte hectarage extension tamano tamanho taille grosse`,
  areaUnit: `ha has hectare hectares hectarea hectareas hektar hecta acre acres acreage m2 km2 sqm sq_m sqkm
    square_meters square_metres ares rai ekar manzanas mz alqueires`,
  address: 'address addr adresse direccion domicilio endereco morada alamat dia_chi anschrift adres indirizzo street',
  town: `town city village community locality municipality ville localite commune campement ciudad pueblo municipio
    comunidad vereda aldea caserio localidad cidade localidade comunidade desa kelurahan kota kampung dusun xa thon
    thanh_pho ort stadt dorf`,
  region: `region province state district county department departement departamento provincia estado uf regiao
    distrito provinsi propinsi kabupaten kecamatan tinh huyen bundesland`,
  country: 'country countries pays pais negara quoc_gia nuoc paese nation iso iso2 iso3 herkunftsland ursprungsland',
  origin: 'origin origine origen origem asal xuat_xu',
  commodity: `commodity commodities crop crops product goods produit culture speculation matiere_premiere producto
    cultivo materia_prima rubro produto cultura mercadoria komoditas komoditi tanaman produk cay_trong loai_cay
    hang_hoa mat_hang san_pham nong_san rohstoff produkt gewas prodotto coltura`,
  quantity: `quantity qty volume weight mass net_mass tonnage quantite qte poids cantidad peso volumen quantidade qtd
    jumlah kuantitas berat so_luong khoi_luong san_luong trong_luong menge gewicht quantita`,
  massUnit: 'kg kgs kilos t mt ton tons tonnes toneladas tan lb lbs bag bags sacs sacos sacas qq quintales m3',
  unit: 'unit units unite unidad unidade satuan don_vi don_vi_tinh dvt uom einheit',
  hs: 'hs sh hscode cn ncm taric tariff arancelaria partida_arancelaria douanier harmonized harmonised zolltarifnummer',
  production: `production harvest harvesting harvested season recolte campagne produccion cosecha producao colheita
    safra produksi panen san_xuat thu_hoach nien_vu mua_vu ernte produktion oogst raccolto crop_year`,
  date: 'date dates period periode periodo fecha data tanggal tgl ngay thoi_gian datum zeitraum',
  year: 'year annee ano anio tahun nam jahr jaar anno',
  start: 'start from begin debut inicio inicial desde mulai awal bat_dau tu beginn',
  end: 'end to until fin fim final hasta termino akhir selesai ket_thuc den ende',
  dds: 'dds ddr ddd due_diligence due_diligence_statement diligence_raisonnee diligencia_debida uji_tuntas traces',
  verification: 'verification verif verificacion verificacao verifikasi xac_minh xac_thuc prufnummer',
  latitude:
    'latitude latitud lat lati lattitude latitudine lintang garis_lintang vi_do vido breite breitengrad breedtegraad',
  longitude: `longitude longitud lon long lng longi longtitude longitute logitude longitudine bujur garis_bujur kinh_do kinhdo
    lange laenge langengrad laengengrad lengtegraad`,
  x: 'x easting eastings east este leste est rechtswert',
  y: 'y northing northings north norte nord hochwert',
  zone: 'zone zona fuso huso fuseau mui',
  utm: 'utm',
  geometry: `geometry geom geo the_geom wkt wkb geojson shape geoshape geotrace polygon polygons boundary boundaries
    outline geometrie polygone contour limites geometria poligono perimetro geometri poligon batas ranh_gioi da_giac`,
  position: `coordinates coordinate coords coord gps geopoint geolocation location position latlon latlng latlong lonlat
    lnglat coordonnees coordonnee localisation geolocalisation coordenadas coordenada ubicacion geolocalizacion
    localizacao geolocalizacao koordinat lokasi toa_do vi_tri koordinaten standort georreferencia`,
  vertex: `vertex vertices point points pt corner node waypoint wpt sommet borne punto vertice ponto titik diem dinh
    punkt`,
  order: 'order seq sequence ordre orden secuencia ordem sequencia urutan urut thu_tu index idx',
  centre: 'centroid center centre centroide centro central tengah',
  /** Words that show a column to be about something else than its other words suggest. */
  other: `phone tel telephone telefono telefone mobile contact email mail hp dien_thoai gender sex sexe genero age birth
    naissance nacimiento lahir sinh national nik ktp cccd cmnd cni dni cedula cpf cnpj passport postal zip accuracy
    precision altitude alt elevation length leng perimeter price prix precio preco harga gia status count trees
    enumerator surveyor agent buyer certificate certification planting tanam siembra plantio forest foret bosque loss
    deforestation deforested noncompliance unobserved observed protected reserva risk source
    photo image url method yield rendement rendimiento per batch invoice submission device
    number_of_plots no_of_plots total_plots number_of_farms no_of_farms number_of_parcels number_of_fields
    nombre_de_parcelles nb_de_parcelles nb_parcelles nbre_de_parcelles numero_de_parcelas numero_de_lotes
    numero_de_fincas replanted fallow jachere nursery conservation`,
  /** Words that change nothing. */
  filler: `of the in a de du des d la le l el del da do dos das en em et e and der van di cua dalam total totale net
    neto nette liquido type tipo jenis main principal declared declaree declarada decimal dd dms deg degrees wgs84 wgs 84
    unique unico unik internal interne interno completo complet lengkap full mapped cultivated planted trade heading`,
};

export type Concept = keyof typeof VOCABULARY;
